import { absolute } from './paths.ts';
import { hasFlag, type Invocation, type Options, readOptions, valuesOf } from './shell/invocation.ts';

/** A git command without git's own options, and the folder that `-C` leaves it in. */
export function gitCall(
  { name, args, cwd }: Invocation,
  windows = false,
): { verb: string; args: string[]; cwd: string } | undefined {
  if (name !== 'git') return undefined;
  const options = readOptions(args, '-C -c --git-dir --work-tree --namespace --config-env', true);
  const [word = '', ...rest] = options.operands;
  const alias = valuesOf(options, '-c').find((setting) => setting.startsWith(`alias.${word}=`));
  const [verb = '', ...preset] = alias
    ? alias
        .slice(alias.indexOf('=') + 1)
        .replace(/^!git\s+/, '')
        .split(/\s+/)
    : [word];
  if (rest[0] === '--help' || rest[0] === '-h') return undefined;
  return {
    verb,
    args: [...preset, ...rest],
    cwd: valuesOf(options, '-C').reduce((from, to) => absolute(to, from, windows), cwd),
  };
}

/** Whether `git restore` writes files, and not the index alone. */
export function restoresFiles(options: Options): boolean {
  return hasFlag(options, '-W', '--worktree') || !hasFlag(options, '-S', '--staged');
}
