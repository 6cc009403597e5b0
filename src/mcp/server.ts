import {
  type CallToolResult,
  CLIENT_CAPABILITIES_META_KEY,
  type ClientCapabilities,
  type InputRequiredResult,
  McpServer,
  type ServerContext,
} from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import * as z from 'zod';
import { version } from '../../package.json';
import { locateRepository } from '../git/locate.ts';
import { commandOf } from '../hooks/mcp-commands.ts';
import { findVoucher, type Voucher } from '../hooks/vouchers.ts';
import { explainFailure } from '../store/explain-failure.ts';
import { printable } from '../text/printable.ts';
import { seekConsent } from './consent.ts';
import { Desk, type Json } from './desk.ts';
import { FINDING_TOOLS } from './finding-tools.ts';
import { JOB_TOOLS } from './job-tools.ts';
import { RUN_TOOLS } from './run-tools.ts';
import { TASK_TOOLS } from './task-tools.ts';
import type { Tool } from './tool.ts';

export interface Serving {
  folder: string;
  /** The user named the folder, so the server does not follow a conversation into another worktree. */
  pinned: boolean;
  trusted: boolean;
}

const TOOLS = [...RUN_TOOLS, ...JOB_TOOLS, ...FINDING_TOOLS, ...TASK_TOOLS];
const INSTRUCTIONS =
  "Muster reviews code with a team of agents, resolves what they find, and holds a task to its scope and gates. It keeps the books and you supply the agents: call muster_start, then follow each step's instruction until `done`.";
const HEARTBEAT_MS = 10_000;

/** Serves on standard input and output, until the client closes them. */
export function serve(serving: Serving): void {
  serveStdio(() => createServer(serving), {
    onerror: (error) => process.stderr.write(`${printable(error.message)}\n`),
  });
}

function createServer(serving: Serving): McpServer {
  const server = new McpServer({ name: 'muster', version }, { instructions: INSTRUCTIONS });
  for (const tool of TOOLS) {
    const { name, title, description, annotations } = tool;
    const inputSchema = z.strictObject(tool.input);
    server.registerTool(name, { title, description, annotations, inputSchema }, (input, context) =>
      callTool(tool, input, serving, context, canAsk(server, context)),
    );
  }
  return server;
}

async function callTool(
  tool: Tool,
  input: Json,
  serving: Serving,
  context: ServerContext,
  canAsk: boolean,
): Promise<CallToolResult | InputRequiredResult> {
  const heartbeat = keepAlive(context);
  try {
    const voucher = voucherFor(commandOf(tool.name, input), serving, context);
    const desk = new Desk(voucher && !serving.pinned ? voucher.cwd : serving.folder, voucher?.session ?? null);
    const client = {
      trusted: serving.trusted,
      vouched: Boolean(voucher),
      canAsk,
      replies: context.mcpReq.inputResponses,
    };
    const question = seekConsent(tool, input, desk, client);
    if (question) return question;
    const result = await tool.run(input, desk);
    return toolResult(desk.warnings.length > 0 ? { ...result, warnings: desk.warnings } : result);
  } catch (error) {
    return toolResult({ error: printable(explainFailure(error)) });
  } finally {
    clearInterval(heartbeat);
  }
}

function toolResult(result: Json): CallToolResult {
  const { error } = result;
  const isError = typeof error === 'string';
  return {
    content: [{ type: 'text', text: isError ? error : JSON.stringify(result) }],
    structuredContent: result,
    isError,
  };
}

/** The word of the plugin's hook on this call, if it judged it for the worktree in which it will act. */
function voucherFor(args: string[], { folder, pinned }: Serving, { mcpReq }: ServerContext): Voucher | undefined {
  const toolUse = mcpReq._meta?.['claudecode/toolUseId'];
  if (typeof toolUse !== 'string') return undefined;
  const voucher = new Desk(folder, null).open((call) => {
    const store = call.storeIfUsed();
    return store && findVoucher(store, toolUse, args);
  });
  const elsewhere = voucher && pinned && locateRepository(voucher.cwd)?.root !== locateRepository(folder)?.root;
  return elsewhere ? undefined : voucher;
}

/** Newer clients state their capabilities with each request, and older ones once. */
function canAsk({ server }: McpServer, { mcpReq }: ServerContext): boolean {
  const stated = (mcpReq.envelope as Json | undefined)?.[CLIENT_CAPABILITIES_META_KEY] as
    | ClientCapabilities
    | undefined;
  const elicitation = (stated ?? server.getClientCapabilities())?.elicitation;
  return elicitation !== undefined && (elicitation.form !== undefined || elicitation.url === undefined);
}

/** A project's tests can outlast a client's patience, which each sign of progress renews. */
function keepAlive({ mcpReq }: ServerContext): NodeJS.Timeout | undefined {
  const progressToken = mcpReq._meta?.progressToken;
  if (progressToken === undefined) return undefined;
  let progress = 0;
  return setInterval(() => {
    const params = { progressToken, progress: ++progress };
    if (!mcpReq.signal.aborted) mcpReq.notify({ method: 'notifications/progress', params }).catch(() => undefined);
  }, HEARTBEAT_MS);
}
