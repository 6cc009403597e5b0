import { posix } from 'node:path';
import {
  type Assignment,
  type Command,
  forEachChild,
  type ParsedScript,
  parse,
  type Redirection,
  type Statement,
  type SyntaxNode,
} from 'unbash';
import { absolute, type Place, UNKNOWN } from '../paths.ts';
import { type Expander, expandWord, joinParts } from './expand.ts';
import { type Invocation, readOptions, Unreadable } from './invocation.ts';
import { outputOf } from './output.ts';
import { innerOf } from './wrappers.ts';

const MAX_CHARACTERS = 200_000;
const MAX_DEPTH = 120;
/** Loops and variables multiply a short command, so the work is bounded as well as the text. */
const MAX_WORK = 2_000_000;
const WORK_PER_NODE = 100;
const MOST_LOOP_TURNS = 20;

/** What lasts from one command to the next in one shell. */
interface Shell {
  cwd: string;
  variables: Map<string, string | undefined>;
  pipefail: boolean;
  errexit: boolean;
}

/** What a node inherits from the nodes around it. */
interface Frame extends Pick<Invocation, 'exposed' | 'stdin' | 'remote' | 'sweeping'> {
  shell: Shell;
  /** The function being defined, and whether this node runs beside others. */
  defining?: string;
  forked?: boolean;
}

function subshell(frame: Frame, changes: Partial<Frame> = {}): Frame {
  return { ...frame, shell: { ...frame.shell, variables: new Map(frame.shell.variables) }, ...changes };
}

/** Every program that a command line would run, in order. It runs nothing. Throws `Unreadable`. */
export function readCommand(command: string, place: Place): Invocation[] {
  const reader = new Reader(place);
  reader.text(command, {
    exposed: true,
    shell: { cwd: place.cwd, variables: new Map(), pipefail: false, errexit: false },
  });
  return reader.found;
}

/** With expand.ts, the only code that knows unbash's tree. Each method gives what its node prints, if that is known. */
class Reader {
  readonly found: Invocation[] = [];
  private depth = 0;
  private work = 0;
  private substituted: string | undefined;

  constructor(private readonly place: Place) {}

  /** `foreign` text only looked like a command, so it may well not parse. */
  text(source: string, frame: Frame, foreign = false): string | undefined {
    if (source.length > MAX_CHARACTERS) throw new Unreadable(`it is over ${MAX_CHARACTERS} characters`);
    this.spend(source.length);
    const script = parse(source);
    return foreign ? this.list(script.commands, frame) : this.node(script, frame);
  }

  private spend(amount: number): void {
    this.work += amount;
    if (this.work > MAX_WORK) throw new Unreadable('it expands to too much');
  }

  private deeper<T>(work: () => T): T {
    this.spend(WORK_PER_NODE);
    if (++this.depth > MAX_DEPTH) throw new Unreadable(`it is nested too deeply, past ${MAX_DEPTH} levels`);
    const result = work();
    this.depth--;
    return result;
  }

  private node(node: SyntaxNode, frame: Frame): string | undefined {
    return this.deeper(() => {
      const hidden = { ...frame, exposed: false };
      switch (node.type) {
        case 'Script':
          if (node.errors?.[0]) throw new Unreadable(`it does not parse (${node.errors[0].message})`);
          return this.list(node.commands, frame);
        case 'CompoundList':
          return this.list(node.commands, frame);
        case 'BraceGroup':
          return this.node(node.body, frame);
        case 'Subshell':
          return this.node(node.body, subshell(frame));
        case 'Command':
          return this.command(node, frame);
        case 'Redirected': {
          const { targets, stdin } = this.redirections(node.redirects, frame);
          if (targets.length > 0) this.invoke([''], hidden, targets);
          return this.node(node.command, { ...frame, stdin });
        }
        case 'AndOr':
          return node.commands
            .map((command, at) => {
              const sure = node.operators[at - 1] !== '||' && !node.operators.slice(at).includes('||');
              return this.node(command, sure ? frame : hidden);
            })
            .at(-1);
        case 'Pipeline': {
          const outer = node.prefixes.some(({ type }) => type === 'Negation') ? hidden : frame;
          if (node.commands.length === 1) return this.node(node.commands[0] as SyntaxNode, outer);
          return node.commands.reduce((stdin, command, at) => {
            const exposed = outer.exposed && (frame.shell.pipefail || at === node.commands.length - 1);
            return this.node(command, subshell(frame, { stdin, exposed, forked: true }));
          }, frame.stdin);
        }
        case 'For': {
          const words = node.wordlist?.flatMap((word) => expandWord(word, this.expander(frame))) ?? [];
          for (const word of words.length > 0 ? words.slice(0, MOST_LOOP_TURNS) : [UNKNOWN]) {
            frame.shell.variables.set(node.name.value, word);
            this.node(node.body, hidden);
          }
          return undefined;
        }
        case 'Function':
          this.node(node.body, subshell(hidden, { defining: node.name.value, forked: false }));
          return undefined;
        default:
          forEachChild(node, (child) => this.node(child, hidden));
          return undefined;
      }
    });
  }

  private list(statements: readonly Statement[], frame: Frame): string | undefined {
    const printed = statements.map(({ command, background }, at) => {
      if (background) return this.node(command, subshell(frame, { exposed: false, forked: true }));
      const decides = at === statements.length - 1 || (frame.shell.errexit && command.type !== 'AndOr');
      return this.node(command, { ...frame, exposed: frame.exposed && decides });
    });
    return printed.every((text) => text === undefined) ? undefined : printed.map((text) => text ?? '').join('\n');
  }

  private expander(frame: Frame): Expander {
    const { shell } = frame;
    const aside = (node: SyntaxNode): string | undefined => this.node(node, subshell(frame, { exposed: false }));
    return {
      variable: (name) => {
        const given =
          { PWD: shell.cwd, HOME: this.place.home, TMPDIR: this.place.env.TMPDIR ?? '/tmp' }[name] ??
          this.place.env[name];
        const value = shell.variables.has(name)
          ? shell.variables.get(name)
          : typeof given === 'string'
            ? given
            : undefined;
        this.spend(value?.length ?? 0);
        return value;
      },
      substitute: (script: ParsedScript | undefined) => {
        if (!script) throw new Unreadable('it is nested too deeply');
        this.substituted = aside(script);
        return this.substituted;
      },
      scan: (part) => forEachChild(part, aside),
    };
  }

  private redirections(redirects: readonly Redirection[], frame: Frame): { targets: string[]; stdin?: string } {
    const expander = this.expander(frame);
    const targets: string[] = [];
    let { stdin } = frame;
    for (const redirect of redirects) {
      if (redirect.type === 'HereDoc') {
        stdin = redirect.body.parts ? joinParts(redirect.body.parts, expander) : redirect.body.text;
        continue;
      }
      const target = redirect.target ? expandWord(redirect.target, expander).join(' ') : '';
      if (redirect.type === 'HereString') stdin = target;
      else if (redirect.operator === '<') stdin = target.startsWith('/dev/fd/') ? this.substituted : undefined;
      else if (redirect.operator.includes('>') && !(redirect.operator === '>&' && /^(\d+|-)$/.test(target)))
        targets.push(target);
    }
    return { targets, stdin };
  }

  private assign({ name, value, append }: Assignment, frame: Frame): void {
    const words = (value.type === 'Word' ? [value] : value.elements).flatMap((word) =>
      expandWord(word, this.expander(frame)),
    );
    frame.shell.variables.set(name, append ? undefined : words.join(' '));
  }

  private command(node: Command, frame: Frame): string | undefined {
    const argv: string[] = [];
    for (const word of [...(node.name ? [node.name] : []), ...node.args]) {
      if (word.type === 'Assignment') this.assign(word, frame);
      else for (const text of expandWord(word, this.expander(frame))) argv.push(text);
    }
    const fed = argv.includes('/dev/fd/63') ? { ...frame, stdin: this.substituted } : frame;
    const { targets, stdin } = this.redirections(node.redirects, fed);
    const assignments = node.prefix.filter((item) => item.type === 'Assignment');
    // Before a program's name, an assignment lasts for that program alone.
    const scope = node.name && assignments.length > 0 ? subshell(frame) : frame;
    for (const assignment of assignments) this.assign(assignment, scope);
    return this.invoke(argv, { ...scope, stdin }, targets);
  }

  private invoke(
    [program = '', ...args]: readonly string[],
    frame: Frame,
    redirects: string[] = [],
  ): string | undefined {
    const { shell, exposed, stdin, remote, sweeping } = frame;
    // On macOS and Windows, GIT is git.
    const name = (program.split(/[\\/]/).at(-1) ?? '').toLowerCase().replace(/\.(exe|cmd)$/, '');
    const selfSpawning = frame.forked && program === frame.defining;
    const invocation: Invocation = {
      name,
      args,
      cwd: shell.cwd,
      redirects,
      stdin,
      exposed,
      remote,
      sweeping,
      selfSpawning,
    };
    this.spend(args.length);
    this.found.push(invocation);
    this.changeShell(invocation, shell);
    const inners = innerOf(invocation);
    // A wrapper's status is that of what it runs.
    if (inners.length > 0) invocation.exposed = false;
    const printed = inners.map((inner) =>
      this.deeper(() => {
        const within = inner.inline
          ? frame
          : subshell(frame, { remote: remote || inner.remote, sweeping: sweeping || inner.sweeping });
        if (inner.chdir !== undefined) this.changeFolder(inner.chdir, within.shell);
        if ('argv' in inner) return this.invoke(inner.argv, within);
        for (const [at, value] of (inner.parameters ?? []).entries()) within.shell.variables.set(String(at), value);
        if (inner.parameters) within.shell.variables.set('@', inner.parameters.slice(1).join('\n'));
        return this.text(
          inner.script,
          inner.script === stdin ? { ...within, stdin: undefined } : within,
          inner.foreign,
        );
      }),
    );
    const output = printed.at(-1) ?? outputOf(invocation, this.place);
    this.spend(output?.length ?? 0);
    return output;
  }

  private changeFolder(folder: string, shell: Shell): void {
    shell.variables.set('OLDPWD', shell.cwd);
    const path = absolute(folder, shell.cwd, this.place.windows);
    shell.cwd = path.startsWith('/') ? posix.resolve(path) : path;
  }

  private changeShell({ name, args, stdin }: Invocation, shell: Shell): void {
    if (name === 'cd' || name === 'pushd' || name === 'popd') {
      const [folder = this.place.home] = name === 'popd' ? ['-'] : readOptions(args).operands;
      this.changeFolder(folder === '-' ? (shell.variables.get('OLDPWD') ?? UNKNOWN) : folder, shell);
    } else if (name === 'set') {
      if (args.includes('pipefail')) shell.pipefail = !args.includes('+o');
      for (const arg of args) if (/^[-+]\w*e/.test(arg)) shell.errexit = arg.startsWith('-');
    } else if (name === 'read') {
      for (const variable of readOptions(args, '-d -p -t -n -u').operands)
        shell.variables.set(variable, stdin?.split('\n')[0]);
    }
  }
}
