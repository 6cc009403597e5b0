import { shellWord } from '../../process/shell-word.ts';

const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
/** Options whose value is the next word. */
const VALUED =
  /^(-[rcRutpn]|--(import|require|loader|experimental-loader|env-file|conditions|config|project|environment|env|reporter|ui|timeout|file|extension|pool|maxWorkers|testTimeout|test-(reporter|reporter-destination|concurrency|timeout)))$/;
const RUNNERS: { pattern: RegExp; files: RegExp; last?: string; installed?: boolean }[] = [
  { pattern: /^node (.* )?--test( |$)/, files: /\.[cm]?[jt]sx?$/ },
  { pattern: /^tsx (.* )?--test( |$)/, files: /\.[cm]?[jt]sx?$/, installed: true },
  { pattern: /^vitest( |$)/, files: /\.[cm]?[jt]sx?$/, last: '--run', installed: true },
  { pattern: /^jest( |$)/, files: /\.[cm]?[jt]sx?$/, last: '--runTestsByPath', installed: true },
  { pattern: /^(mocha|ava)( |$)/, files: /\.[cm]?[jt]sx?$/, installed: true },
  { pattern: /^pytest( |$)/, files: /\.py$/ },
];

/**
 * A line that calls one test runner, with its options kept and these files in place of its own. Nothing for a line
 * that does more, since the tests may need the rest. `exec` starts a program that the package manager installed.
 */
export function narrowScript(script: string, files: readonly string[], exec: string): string | undefined {
  if (/[;&|<>`$\n]/.test(script)) return undefined;
  const words: string[] = script.replace(/^npx /, '').match(WORD) ?? [];
  const start = words.findIndex((word) => !/^\w+=/.test(word));
  const [name = '', ...args] = words.slice(start);
  const runner = RUNNERS.find(({ pattern }) => pattern.test([name, ...args].join(' ')));
  if (!runner || !files.every((file) => runner.files.test(file))) return undefined;
  if (args.some((arg) => /^--(root|rootDir|dir|spec)\b/.test(arg))) return undefined;
  const options: string[] = [];
  for (const [index, arg] of args.entries()) {
    const before = args[index - 1] ?? '';
    if (arg.startsWith('-') || VALUED.test(before)) options.push(arg);
    // After an unknown option, a word that looks like no path may be its value.
    else if (/^-[^=]*$/.test(before) && !/[/.*]|^(tests?|specs?|src|run)$/.test(arg)) return undefined;
  }
  // A coverage threshold would fail for a few files.
  const kept = options.filter((option) => !/^--(watch|cov)[^ ]*$/.test(option) && option !== runner.last);
  return [...words.slice(0, start), runner.installed && exec, name, ...kept, runner.last, ...files.map(shellWord)]
    .filter(Boolean)
    .join(' ');
}
