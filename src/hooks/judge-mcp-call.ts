import type { Ruling } from '../guard/ruling.ts';
import { sqliteReady } from '../store/sqlite.ts';
import { Store } from '../store/store.ts';
import { judgeArguments } from './authority.ts';
import type { HookCall } from './hook-call.ts';
import { commandOf, isToolName } from './mcp-commands.ts';
import { textOf } from './protocol.ts';
import { leaveVoucher } from './vouchers.ts';

/** Holds a call of Muster's MCP server to the rules for Bash, whatever name the user gave the server. */
export function judgeMcpCall(call: HookCall): Ruling | undefined {
  const { tool_name, tool_input, tool_use_id, session_id, cwd } = call.input;
  const tool = textOf(tool_name).replace(/^.*__/, '');
  if (!isToolName(tool)) return undefined;
  const args = commandOf(tool, tool_input ?? {});
  const ruling = judgeArguments(call, args);
  if (!tool_use_id || (ruling?.decision === 'deny' && call.settings.hooks.scope === 'block')) return ruling;
  try {
    // A start is a first use of Muster, as its slash command is.
    const store = call.store ?? (args.slice(0, 2).includes('start') ? newStore(call) : null);
    if (store) leaveVoucher(store, { toolUse: tool_use_id, args, session: session_id, cwd });
  } catch (error) {
    // The ruling still stands, and the server will ask for itself.
    call.failures.push(error);
  }
  return ruling;
}

function newStore({ location, failures }: HookCall): Store | null {
  return location && failures.length === 0 && sqliteReady() ? Store.open(location.commonDir) : null;
}
