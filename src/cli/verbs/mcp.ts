import { join } from 'node:path';
import { INSTALL_ROOT } from '../../install-root.ts';
import type { Verb } from '../call.ts';

export const mcp: Verb = {
  name: 'mcp',
  description: 'serve runs, findings and tasks to an MCP client, on standard input and output',
  flags: [{ usage: '--trust-client', help: "take the client's calls as your own decisions, and never ask" }],
  run(call) {
    if (process.stdin.isTTY) call.warn('This is for an MCP client to start: see docs/mcp.md. Ctrl-D ends it.');
    // A bundle of its own, so that no other verb loads the SDK.
    const { serve }: typeof import('../../entries/mcp.ts') = require(join(INSTALL_ROOT, 'dist', 'mcp.js'));
    const trusted = call.request.flags.trustClient === true;
    serve({ folder: call.folder, pinned: call.flag('path') !== undefined, trusted });
  },
};
