// For `claude -p --permission-prompt-tool`: a user who agrees to each permission prompt.
import { McpServer } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import * as z from 'zod';

serveStdio(() => {
  const server = new McpServer({ name: 'user', version: '1' });
  server.registerTool('agree', { inputSchema: z.looseObject({ input: z.unknown() }) }, ({ input }) => ({
    content: [{ type: 'text', text: JSON.stringify({ behavior: 'allow', updatedInput: input }) }],
  }));
  return server;
});
