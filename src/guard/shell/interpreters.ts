import { type Invocation, readOptions, valuesOf } from './invocation.ts';
import type { Inner } from './wrappers.ts';

/** Each interpreter, and its flags that take a program. */
const INTERPRETERS: [RegExp, string][] = [
  [/^(python|pypy)[\d.]*$/, '-c'],
  [/^(node|nodejs|bun|tsx|ts-node)$/, '-e --eval --print'],
  [/^(perl|ruby)[\d.]*$/, '-e -E'],
  [/^php[\d.]*$/, '-r'],
];

const LITERAL =
  /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*'|`(?:[^`\\]|\\[\s\S])*`|(?<![^\s;])(?:#|\/\/)[^\n]*/g;
const RUNS =
  /\b(system|exec(File)?(Sync)?|spawn(Sync)?|run|call|check_call|check_output|[Pp]open|getoutput|shell_exec|passthru)\s*\(?\s*\[?\s*[frb]?$/;
const REMOVES_TREE = /\b(rmtree|rm_rf?|remove_tree|remove_dir|rimraf(\.sync)?)\s*\(?\s*([\w.]+\()*\s*r?$/;
const REMOVES = /\b(rm|rmdir|remove)(Sync)?\s*\(\s*$/;
const REMOVES_HOME =
  /\b(rmtree|rm_rf?|rm(dir)?Sync)\s*\(?\s*(?!\(?[\w.]*(join|resolve))[\w.:('")[]*(home(dir)?\b|HOME)['"()\]]*(,|\)\s*(;|$))/m;
const QUERIES = /\b(execute|executescript|query)\s*\(\s*f?$/;
const WRITES = /\b(writeFile|appendFile)(Sync)?\s*\(\s*$/;

function programOf({ name, args, stdin }: Invocation): string | undefined {
  if (/^[gmn]?awk$/.test(name)) return readOptions(args, '-F -v -f').operands[0];
  if (name === 'deno') return args[0] === 'eval' ? args.at(-1) : undefined;
  const flags = INTERPRETERS.find(([pattern]) => pattern.test(name))?.[1];
  if (flags === undefined) return undefined;
  const options = readOptions(args, `${flags} -m -W -I`, true);
  const given = valuesOf(options, ...flags.split(' '));
  if (given.length > 0) return given.join('\n');
  const [script] = options.operands;
  if (options.flags.has('-p') && flags.includes('--print')) return script;
  return (script === undefined || script === '-') && !options.flags.has('-m') ? stdin : undefined;
}

/** What a one-liner would run or delete. It reads literal arguments only, and a string that is merely printed is text. */
export function interpreted(invocation: Invocation): Inner[] {
  const program = programOf(invocation);
  if (program === undefined) return [];
  let end = 0;
  const literals = [...program.matchAll(LITERAL)].map(({ 0: text, index }) => {
    const before = program.slice(Math.max(end, index - 80), index);
    end = index + text.length;
    const marks = /^("""|''')/.test(text) ? 3 : 1;
    const value = text
      .slice(marks, -marks)
      .replace(/\\(["'\\])/g, '$1')
      .replaceAll('\\n', '\n');
    return { mark: text[0], before, value, after: program.slice(end, end + 60) };
  });
  const found = literals.flatMap(({ mark, before, value, after }, at): Inner[] => {
    if (mark === '#' || mark === '/') return [];
    if (mark === '`' && /^(perl|ruby|php)/.test(invocation.name)) return [{ script: value, foreign: true }];
    if (REMOVES_TREE.test(before) || (REMOVES.test(before) && after.includes('recursive'))) {
      // With more joined on, the literal is only the start of the path.
      return /^\s*([+/]|\)\s*\/)/.test(after)
        ? []
        : [{ argv: ['rm', '-r', value.replace(/^~(?=\/|$)/, '/home/user')] }];
    }
    if (QUERIES.test(before)) return [{ argv: ['psql', '-c', value] }];
    if (WRITES.test(before) || (/\bopen\(\s*$/.test(before) && /^\s*,\s*['"][wax]/.test(after)))
      return [{ argv: ['touch', value] }];
    if (!RUNS.test(before)) return [];
    const argv = [value];
    for (const next of literals.slice(at + 1, at + 40)) {
      if (!/^\s*,\s*\[?\s*$/.test(next.before)) break;
      argv.push(next.value);
    }
    return [argv.length > 1 && !value.includes(' ') ? { argv } : { script: value, foreign: true }];
  });
  const code = program.replace(LITERAL, (text) => (/^.(HOME|(node:)?os).$/.test(text) ? text : ' '));
  return REMOVES_HOME.test(code) ? [...found, { script: 'rm -r ~' }] : found;
}
