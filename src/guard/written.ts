import { statSync } from 'node:fs';
import { posix } from 'node:path';
import { gitCall, restoresFiles } from './git-call.ts';
import { absolute, native } from './paths.ts';
import { hasFlag, type Invocation, type Options, readOptions, valuesOf } from './shell/invocation.ts';

export interface Written {
  /** As the command spells it, so perhaps relative to its folder. */
  path: string;
  /** It is removed or replaced as an entry, so a link is not followed. */
  unlinks?: boolean;
}

const WINDOWS = process.platform === 'win32';
const contents = (paths: readonly string[]): Written[] => paths.map((path) => ({ path }));
const entries = (paths: readonly string[]): Written[] => paths.map((path) => ({ path, unlinks: true }));

function isFolder(path: string, cwd: string): boolean {
  try {
    return path.endsWith('/') || statSync(native(absolute(path, cwd, WINDOWS), WINDOWS)).isDirectory();
  } catch {
    return false;
  }
}

/** The sources and the destinations of `cp` and its kin. */
function transfer(options: Options, cwd: string): { from: string[]; to: string[] } {
  const [folder] = valuesOf(options, '-t', '--target-directory');
  const from = folder === undefined ? options.operands.slice(0, -1) : options.operands;
  const target = folder ?? options.operands.at(-1);
  if (target === undefined || from.length === 0) return { from: [], to: [] };
  const into = folder !== undefined || from.length > 1 || isFolder(target, cwd);
  return { from, to: into ? from.map((source) => `${target}/${posix.basename(source)}`) : [target] };
}

function editedInPlace(name: string, args: string[]): string[] {
  if (!args.some((arg) => /^(-[nrEsupl0wa]*i|--in-place)/.test(arg))) return [];
  // What follows -i is a backup's suffix, and BSD's sed takes an empty one as a word of its own.
  const plain = args.filter((arg) => arg !== '').map((arg) => arg.replace(/^(-[nrEsupl0wa]*i).+/, '$1'));
  const options = readOptions(plain, name === 'sed' ? '-e -f --expression --file' : '-e -E -I -M');
  const scriptGiven = valuesOf(options, '-e', '-f', '-E', '--expression', '--file').length > 0;
  return options.operands.slice(scriptGiven ? 0 : 1);
}

/** The files that these flags name, where "-" is standard output. */
function outputs(options: Options, ...flags: string[]): Written[] {
  return contents(valuesOf(options, ...flags).filter((path) => path !== '-'));
}

function operandsWritten(invocation: Invocation): Written[] {
  const { name, args, cwd } = invocation;
  switch (name) {
    case 'tee':
    case 'sponge':
      return contents(readOptions(args).operands);
    case 'touch':
    case 'truncate':
    case 'shred':
      return contents(readOptions(args, '-d -t -r -s -n --date --size --reference').operands);
    case 'rm':
    case 'rmdir':
    case 'unlink':
    case 'rimraf':
      return entries(readOptions(args).operands);
    case 'chmod':
    case 'chown':
    case 'chgrp':
      return contents(readOptions(args.map((arg) => arg.replace(/^-([rwx]+)$/, 'a-$1'))).operands.slice(1));
    case 'cp':
    case 'install':
      return contents(transfer(readOptions(args, '-t -m -o -g -S --target-directory'), cwd).to);
    case 'rsync':
      return contents(
        transfer(readOptions(args, '-e --exclude --include'), cwd).to.filter((path) => !/^[^/]{2,}:/.test(path)),
      );
    case 'ln':
      return entries(transfer(readOptions(args, '-t'), cwd).to);
    case 'mv': {
      const { from, to } = transfer(readOptions(args, '-t -S --target-directory'), cwd);
      return entries([...from, ...to]);
    }
    case 'sed':
    case 'perl':
    case 'ruby':
      return contents(editedInPlace(name, args));
    case 'dd':
      return contents(args.filter((arg) => arg.startsWith('of=')).map((arg) => arg.slice(3)));
    case 'curl':
    case 'sort':
      return outputs(readOptions(args, '-o --output -H -d -X -k -t'), '-o', '--output');
    case 'wget':
      return outputs(readOptions(args, '-O --output-document'), '-O', '--output-document');
    case 'git': {
      const call = gitCall(invocation, WINDOWS);
      if (!call) return [];
      const here = (paths: string[]): string[] => paths.map((path) => absolute(path, call.cwd, WINDOWS));
      const options = readOptions(call.args, '--output -s --source');
      if (call.verb === 'mv') return operandsWritten({ ...invocation, name: 'mv', args: here(options.operands) });
      if (call.verb === 'checkout') return entries(here(options.afterDashes));
      const changesFiles =
        call.verb === 'restore' ? restoresFiles(options) : call.verb === 'rm' && !hasFlag(options, '--cached');
      return changesFiles ? entries(here(options.operands)) : contents(here(valuesOf(options, '--output')));
    }
    default:
      return [];
  }
}

/** The files that a program is told to write. What it writes unasked is noticed after it has run. */
export function writtenBy(invocation: Invocation): Written[] {
  return [...contents(invocation.redirects), ...operandsWritten(invocation)].filter(({ path }) => path !== '');
}
