import { type Place, UNKNOWN } from '../paths.ts';
import { readFind } from './find.ts';
import { type Invocation, readOptions } from './invocation.ts';

const FILTERS = new Set(['cat', 'tee', 'sort', 'uniq', 'head', 'tail', 'grep', 'egrep', 'tac']);

function unescaped(text: string): string {
  return text.replace(/\\[n0]/g, '\n').replaceAll('\\t', '\t');
}

function printf([format = '', ...values]: readonly string[]): string {
  const rest = [...values];
  let text = '';
  do text += format.replace(/%[-\d.]*[sbqd]/g, () => rest.shift() ?? '');
  while (rest.length > 0 && /%[-\d.]*[sbqd]/.test(format));
  return unescaped(text);
}

/** What a program would print, for the few whose output other commands are built from. */
export function outputOf({ name, args, stdin, cwd }: Invocation, place: Place): string | undefined {
  const last = args.at(-1) ?? '';
  if (name === 'echo') return unescaped(args.filter((arg, at) => at > 1 || !/^-[neE]+$/.test(arg)).join(' '));
  if (name === 'printf') return printf(args);
  if (name === 'pwd') return cwd;
  if (name === 'mktemp') return `${place.temporary[0]}/tmp.${UNKNOWN}`;
  if (name === 'which' || name === 'realpath' || (name === 'command' && args[0] === '-v')) return last;
  if (name === 'dirname') return last.includes(UNKNOWN) ? undefined : `${last}/..`;
  if (name === 'find') return readFind(args).matches.join('\n');
  if (name === 'git' && args.includes('--show-toplevel')) return place.project;
  if (name === 'git' && args[0] === 'ls-files')
    return args.slice(1).every((arg) => arg === '-z') ? './*' : `./${UNKNOWN}`;
  if (name === 'ls') {
    const { operands, flags } = readOptions(args);
    return flags.has('-d') ? operands.join('\n') : operands.length > 0 ? `./${UNKNOWN}` : '*';
  }
  if (stdin === undefined) return undefined;
  if (name === 'base64' && args.some((arg) => /^(-d|-D|--decode)$/.test(arg)))
    return Buffer.from(stdin, 'base64').toString();
  // A filter passes on some of a listing, no longer all of it.
  if (FILTERS.has(name))
    return /grep|head|tail/.test(name)
      ? stdin.replace(/(^|\/)\*$/gm, (_, slash) => `${slash || './'}${UNKNOWN}`)
      : stdin;
  return undefined;
}
