import { gitReads } from './read-only.ts';

/** Words in which the shell expands nothing but a wildcard. */
const WORDS = /^(?: +(?!2>&1)(?:[\w@%+=:,./^*-]|(?<=\w)~|'[^'\n]*'|"[^"$`\\!\n]*")+)*/;
const WORD = /(?:[^ '"]|'[^']*'|"[^"]*")+/g;
/** Options that write a file, start a program or read outside the repository. Git takes them cut short too. */
const GIT_REACHES_OUT =
  /^(--(ou|op|ext|textc|filt|no-ind|con[^t]|conten|exclude-f|fil)|-[a-zA-Z]*[Of])|(^|[=/])\.\.(\/|$)/;
const LONGEST_LINE = 4000;

export interface Ground {
  /** The folder that the line starts in. */
  cwd: string;
  commands: readonly string[];
  /** The real path of a word. */
  resolve(word: string, from: string): string;
  isOwn(path: string): boolean;
}

/**
 * Whether a Bash line is only a job's own commands and git's reading ones, run in its worktree and perhaps piped to
 * plain readers. This grants a permission, so it is a small grammar of its own and refuses all that it does not know:
 * the guard's reading forgets what would matter here, such as `PATH=… ` before a command. `exact` has no added arguments.
 */
export function ownLine(line: string, ground: Ground): 'exact' | 'extended' | undefined {
  if (line.length > LONGEST_LINE) return undefined;
  const commands = ground.commands.map((command) => command.trim()).sort((a, b) => b.length - a.length);
  let rest = line.trim();
  let { cwd } = ground;
  let exact = true;
  const take = (pattern: RegExp): string | undefined => {
    const found = pattern.exec(rest)?.[0];
    rest = rest.slice(found?.length ?? 0);
    return found;
  };
  const words = (): string[] =>
    (take(WORDS)?.match(WORD) ?? []).map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));

  if (take(/^cd(?= )/)) {
    const [folder, ...more] = words();
    if (!folder || more.length > 0 || /^-|\*/.test(folder) || !take(/^ *&& */)) return undefined;
    cwd = ground.resolve(folder, cwd);
  }
  do {
    const own = commands.find(
      (command) => command && rest.startsWith(command) && /^($|[ ;|&])/.test(rest.slice(command.length)),
    );
    if (own) {
      rest = rest.slice(own.length);
      if (words().length > 0) exact = false;
      if (!ground.isOwn(cwd)) return undefined;
    } else if (!take(/^git(?= )/) || !isOwnGit(words(), cwd, ground)) return undefined;
    take(/^ +2>&1/);
    while (take(/^ *\| */)) if (!isPlainReader(take(/^\w+/), words())) return undefined;
  } while (take(/^ *(&&|;) */));
  if (rest !== '') return undefined;
  return exact ? 'exact' : 'extended';
}

function isOwnGit(words: string[], cwd: string, { resolve, isOwn }: Ground): boolean {
  const given = words[0] === '--no-pager' ? words.slice(1) : words;
  const folder = given[0] === '-C' ? resolve(given[1] ?? '', cwd) : cwd;
  const [verb, ...args] = given.slice(given[0] === '-C' ? 2 : 0);
  const staysIn = (arg: string): boolean => !GIT_REACHES_OUT.test(arg) && isOwn(resolve(arg, folder));
  return isOwn(folder) && Boolean(verb) && gitReads(verb ?? '', args) && args.every(staysIn);
}

/** One that reads its input and names no file. */
function isPlainReader(name: string | undefined, args: string[]): boolean {
  const line = args.map((arg) => ` ${arg}`).join('');
  if (name === 'head' || name === 'tail') return /^( -\d+| -[nc] ?[+-]?\d+)*$/.test(line);
  if (name === 'grep') {
    const others = args.filter(
      (arg, at) => !/^-[iEFvncowABCm]*\d*$/.test(arg) && !(/^\d+$/.test(arg) && /^-[ABCm]$/.test(args[at - 1] ?? '')),
    );
    return others.length === 1 && !/^-/.test(others[0] ?? '');
  }
  return /^(cat|wc|sort|uniq)$/.test(name ?? '') && /^( -[clnruw]+)*$/.test(line);
}
