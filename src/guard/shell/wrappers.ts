import { UNKNOWN } from '../paths.ts';
import { readFind } from './find.ts';
import { interpreted } from './interpreters.ts';
import { type Invocation, readOptions, valuesOf } from './invocation.ts';

/** What a program would run in its turn: another program, or shell text with its `$0`, `$1` and so on. */
export type Inner = ({ argv: string[] } | { script: string; parameters?: string[]; foreign?: boolean }) & {
  chdir?: string;
  remote?: boolean;
  sweeping?: boolean;
  /** It runs in the calling shell, so its `cd` and its variables last. */
  inline?: boolean;
};

/** Programs that run the rest of their arguments: their flags that take a value, and the operands that come first. */
const PREFIXES: Record<string, [valued: string, skip?: number]> = {
  sudo: ['-u -g -h -p -C -D -R -T -U -r -t --user --group --chdir --prompt --host'],
  doas: ['-u -C'],
  env: ['-u -C -S -P --unset --chdir --split-string'],
  command: [''],
  builtin: [''],
  exec: ['-a'],
  nohup: [''],
  setsid: [''],
  unbuffer: [''],
  busybox: [''],
  caffeinate: ['-t -w'],
  nice: ['-n --adjustment'],
  ionice: ['-c -n'],
  stdbuf: ['-i -o -e'],
  time: ['-f -o --format --output'],
  strace: ['-o -e -p -s'],
  timeout: ['-s -k --signal --kill-after', 1],
  flock: ['-w -E --timeout', 1],
  taskset: ['', 1],
  chroot: ['', 1],
  'xvfb-run': ['-s -n'],
  'cross-env': [''],
  dotenv: ['-e'],
  npx: ['-p --package'],
  bunx: [''],
  uvx: ['--from --with'],
};

const RUNNERS =
  /^(uv run|poetry run|pipenv run|pdm run|hatch run|bundle exec|npm exec|(pnpm|yarn) (exec|dlx)|composer exec)$/;
const SHELL = /^(ba|z|da|k|a|c|tc|fi)?sh$/;
const ASSIGNMENT = /^[A-Za-z_]\w*=/;
const MOST_ITEMS = 50;

function withoutAssignments(words: string[]): string[] {
  const start = words.findIndex((word) => word !== '-' && !ASSIGNMENT.test(word));
  return start < 0 ? [] : words.slice(start);
}

function prefixed({ name, args }: Invocation, [valued, skip = 0]: [string, number?]): Inner[] {
  const options = readOptions(args, valued, true);
  if (name === 'command' && (options.flags.has('-v') || options.flags.has('-V'))) return [];
  const argv = withoutAssignments(options.operands.slice(skip));
  const [split] = name === 'env' ? valuesOf(options, '-S', '--split-string') : [];
  if (split !== undefined) return [{ script: [split, ...argv].join(' ') }];
  if (argv[0] === '-c') return [{ script: argv[1] ?? '' }];
  const [chdir] = valuesOf(options, '--chdir', name === 'env' ? '-C' : '-D');
  return [{ argv, chdir, inline: name === 'builtin' || name === 'command' }];
}

function shell({ args, stdin }: Invocation): Inner[] {
  const { flags, operands } = readOptions(args, '-o -O --rcfile --init-file', true);
  if (flags.has('-n')) return [];
  if (flags.has('-c')) return [{ script: operands[0] ?? '', parameters: operands.slice(1) }];
  const readsInput = operands.length === 0 || flags.has('-s') || /^(-|\/dev\/(stdin|fd\/\d+))$/.test(operands[0] ?? '');
  return readsInput && stdin !== undefined ? [{ script: stdin }] : [];
}

function forEach(command: string[], items: string[], mark: string | undefined): Inner[] {
  if (mark === undefined) return [{ argv: [...command, ...items], sweeping: true }];
  return items
    .slice(0, MOST_ITEMS)
    .map((item) => ({ argv: command.map((word) => word.replaceAll(mark, () => item)), sweeping: true }));
}

function xargs({ name, args, stdin }: Invocation): Inner[] {
  const options = readOptions(args, '-I -J -n -P -L -d -s -a -E -j --max-args --max-procs --delimiter --jobs', true);
  const [listed] = [options.operands.indexOf(':::')].filter((at) => at >= 0);
  const command = options.operands.slice(0, listed);
  const items =
    listed === undefined ? (stdin ?? UNKNOWN).split(/\s+/).filter(Boolean) : options.operands.slice(listed + 1);
  const braces =
    (name === 'parallel' || options.flags.has('-i') || options.flags.has('--replace')) &&
    command.some((word) => word.includes('{}'));
  return forEach(command, items, valuesOf(options, '-I', '-J')[0] ?? (braces ? '{}' : undefined));
}

function find({ args }: Invocation): Inner[] {
  const { matches, deletes, commands } = readFind(args);
  return [...commands, ...(deletes ? [['rm', '{}']] : [])].flatMap((command) => forEach(command, matches, '{}'));
}

function container({ args }: Invocation): Inner[] {
  const at = args.findIndex((arg) => arg === 'exec' || arg === 'run');
  if (at < 0) return [];
  const rest = args.slice(at + 1);
  const valued = '-e -u -w -v -p -n -c --env --user --workdir --volume --name --network --env-file --entrypoint';
  const argv = rest.includes('--')
    ? rest.slice(rest.indexOf('--') + 1)
    : readOptions(rest, valued, true).operands.slice(1);
  return [{ argv, remote: true }];
}

/** Sees through a program whose work is to run another. */
export function innerOf(invocation: Invocation): Inner[] {
  const { name, args, stdin } = invocation;
  const prefix = Object.hasOwn(PREFIXES, name) ? PREFIXES[name] : undefined;
  if (prefix) return prefixed(invocation, prefix);
  if (SHELL.test(name)) return shell(invocation);
  if (RUNNERS.test(`${name} ${args[0]}`))
    return [{ argv: readOptions(args.slice(1), '--with --project --extra -p', true).operands }];
  switch (name) {
    case 'eval':
      return [{ script: args.join(' '), inline: true }];
    case 'source':
    case '.':
      return args[0]?.startsWith('/dev/') && stdin !== undefined ? [{ script: stdin, inline: true }] : [];
    case 'trap':
      return [{ script: readOptions(args).operands[0] ?? '' }];
    case 'su':
    case 'runuser':
      return valuesOf(readOptions(args, '-c --command'), '-c', '--command').map((script) => ({ script }));
    case 'watch':
      return [{ script: readOptions(args, '-n --interval', true).operands.join(' ') }];
    case 'ssh': {
      const words = readOptions(args, '-i -p -l -o -F -J -L -R -D', true).operands.slice(1);
      return [{ script: words.join(' ') || (stdin ?? ''), remote: true, foreign: true }];
    }
    case 'xargs':
    case 'parallel':
      return xargs(invocation);
    case 'find':
      return find(invocation);
    case 'docker':
    case 'docker-compose':
    case 'podman':
    case 'kubectl':
      return container(invocation);
    case 'git':
      return args[0] === 'submodule' && args[1] === 'foreach'
        ? [{ script: readOptions(args.slice(2), '', true).operands.join(' ') }]
        : [];
    default:
      return interpreted(invocation);
  }
}
