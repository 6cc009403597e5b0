import { realpathSync } from 'node:fs';
import { Call, type Verb } from '../cli/call.ts';
import type { Starter } from '../engine/engine.ts';
import type { Request } from '../engine/workflow.ts';
import type { Task } from '../store/tasks.ts';

export type Json = Record<string, unknown>;

interface Asked extends Partial<Request> {
  /** What the verb would read on standard input. */
  input?: string;
}

/** Where one tool call works. Tools are the CLI's verbs, so each use opens the repository and the store afresh. */
export class Desk {
  readonly warnings: string[] = [];

  constructor(
    readonly cwd: string,
    /** The conversation that makes the call, if the plugin's hooks are watching it. */
    readonly session: string | null,
  ) {}

  /** What the verb prints with `--json`. */
  async use<Printed = Json>(verb: Verb, asked: Asked = {}): Promise<Printed> {
    const call = new ToolCall(this, asked);
    try {
      await verb.run(call);
      return call.printed as Printed;
    } finally {
      call.close();
    }
  }

  task(): Task | undefined {
    return this.open((call) => call.storeIfUsed()?.tasks.openIn(call.repo.root));
  }

  open<T>(work: (call: Call) => T): T {
    const call = new ToolCall(this, {});
    try {
      return work(call);
    } finally {
      call.close();
    }
  }
}

/** A verb's call that leaves standard input and output to the protocol. */
class ToolCall extends Call {
  override readonly via = 'mcp';
  printed: unknown;

  constructor(
    private readonly desk: Desk,
    private readonly asked: Asked,
  ) {
    super({ cwd: desk.cwd, words: asked.words ?? [], paths: asked.paths ?? [], flags: { ...asked.flags, json: true } });
  }

  /** Not the environment's session: the server outlives a conversation, and has one even where no hook is loaded. */
  override get starter(): Starter {
    const { session, cwd } = this.desk;
    return { session, home: session ? realpathSync(cwd) : this.repo.root, warn: this.warn };
  }

  override async input(): Promise<string> {
    return this.asked.input ?? '';
  }

  override write(json: string): undefined {
    this.printed = JSON.parse(json);
  }

  override readonly warn = (message: string): void => {
    this.desk.warnings.push(message);
  };
}
