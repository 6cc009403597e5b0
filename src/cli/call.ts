import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { Engine, type Starter } from '../engine/engine.ts';
import type { Flag, Request, Workspace } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { refreshInstallRecord } from '../git/install-record.ts';
import { locateRepository } from '../git/locate.ts';
import { Repository } from '../git/repository.ts';
import { prepareSqlite } from '../store/build-sqlite.ts';
import type { Run } from '../store/runs.ts';
import { Store } from '../store/store.ts';
import { decodeText } from '../text/decode.ts';
import { printable } from '../text/printable.ts';
import { WORKFLOWS } from '../workflows/catalog.ts';
import { noRunsAdvice } from './no-runs.ts';

export interface Verb {
  /** One word, or two for a verb in a group: "findings merge". */
  name: string;
  /** Its arguments, as in help: "<run> [option]". */
  words?: string;
  description: string;
  flags?: Flag[];
  /** Gives the exit status, where that is not 0. */
  run(call: Call): number | undefined | Promise<number | undefined>;
}

const MAX_INPUT_BYTES = 64 * 1024 * 1024;

/** One use of a verb: what was asked, and the repository and store, each opened only if it is needed. */
export class Call implements Workspace {
  /** Where a decision was made, for the event log. */
  readonly via: string = 'cli';
  private repository: Repository | undefined;
  private opened: Store | undefined;

  constructor(readonly request: Request) {}

  get json(): boolean {
    return this.request.flags.json === true;
  }

  get color(): boolean {
    return process.stdout.isTTY === true && !process.env.NO_COLOR;
  }

  /** The value of a flag that takes one. */
  flag(name: string): string | undefined {
    const value = this.request.flags[name];
    return typeof value === 'string' ? value : undefined;
  }

  /** The values of a flag that takes several. */
  list(name: string): string[] {
    const value = this.request.flags[name];
    return Array.isArray(value) ? value : [];
  }

  number(name: string): number | undefined {
    const text = this.flag(name);
    if (text === undefined) return undefined;
    if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
    throw new MusterError(`--${name} takes a whole number from 1, not "${text}".`);
  }

  get folder(): string {
    return resolve(this.request.cwd, this.flag('path') ?? '.');
  }

  get repo(): Repository {
    this.repository ??= Repository.open(this.folder);
    return this.repository;
  }

  get store(): Store {
    this.opened ??= this.storeIfUsed() ?? Store.open(this.repo.commonDir);
    return this.opened;
  }

  /** For verbs that only read: they leave no store behind where there was none. */
  storeIfUsed(): Store | undefined {
    const { commonDir } = this.repo;
    prepareSqlite(this.warn);
    refreshInstallRecord(this.repo);
    this.opened ??= Store.openIfUsed(commonDir) ?? undefined;
    return this.opened;
  }

  get engine(): Engine {
    return new Engine(this, WORKFLOWS);
  }

  /** The conversation whose Bash tool ran this, if its hooks see the same store. */
  get starter(): Starter {
    const { cwd } = this.request;
    const session = locateRepository(cwd)?.commonDir === this.repo.commonDir && process.env.CLAUDE_CODE_SESSION_ID;
    return session ? { session, home: realpathSync(cwd), warn: this.warn } : this.terminalStarter;
  }

  /** For a run that this process drives, even if a conversation's Bash tool ran it. */
  get terminalStarter(): Starter {
    return { session: null, home: this.repo.root, warn: this.warn };
  }

  /** The named run, or this worktree's latest. */
  runOrLatest(id: string | undefined): Run {
    const used = this.storeIfUsed();
    if (used && id !== undefined) return this.engine.run(id);
    const run = used?.runs.latestIn(this.repo.root);
    if (!run) throw new MusterError(`There is no run in this worktree yet. ${noRunsAdvice(this.repo)}`);
    return run;
  }

  async input(what: string): Promise<string> {
    if (process.stdin.isTTY) throw new MusterError(`This verb reads ${what} on standard input. Pipe it in.`);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_INPUT_BYTES) throw new MusterError('The input is over 64 MB. Send it in smaller parts.');
      chunks.push(chunk);
    }
    return decodeText(Buffer.concat(chunks));
  }

  /** Prints the value with `--json`, and else the text. */
  print(value: unknown, text: () => string): undefined {
    return this.write(this.json ? JSON.stringify(value) : text());
  }

  /** Prints what is already in the form that was asked for. */
  write(text: string): undefined {
    process.stdout.write(`${text.trimEnd()}\n`);
  }

  readonly warn = (message: string): void => {
    process.stderr.write(`${printable(message)}\n`);
  };

  close(): void {
    this.opened?.close();
  }
}
