import { lstatSync, readlinkSync } from 'node:fs';
import { posix } from 'node:path';

/** Stands in a word for whatever cannot be known without running the command. */
export const UNKNOWN = '\uE000';

/** Where a command runs. Every path is in the form that `portable` gives. */
export interface Place {
  cwd: string;
  project: string;
  home: string;
  temporary: string[];
  windows: boolean;
  env: Record<string, string | undefined>;
}

const MOST_LINKS = 40;
/** The system looks up no longer path. */
const LONGEST_PATH = 4096;

/** One spelling for a Windows path and its Git Bash twin: `C:\Users\A` and `/c/users/a` are both `/c/users/a`. */
function portable(path: string, windows: boolean): string {
  if (!windows) return path;
  return path
    .replaceAll('\\', '/')
    .replace(/^(?:\/\/\?\/)?([a-z]):\/*/i, '/$1/')
    .toLowerCase();
}

export function native(path: string, windows: boolean): string {
  return windows ? path.replace(/^\/([a-z])(\/|$)/, '$1:/') : path;
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder === '/' ? '/' : `${folder}/`);
}

/** Absolute, but with links and `..` still in it, since their order matters. */
export function absolute(path: string, cwd: string, windows: boolean): string {
  const spelled = portable(path, windows);
  return spelled.startsWith('/') || spelled.startsWith(UNKNOWN) ? spelled : `${cwd}/${spelled}`;
}

function linkAt(path: string): string | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Resolves links and `..` as the system would, for a path that need not exist. `rm` does not follow a last link. */
export function physical(path: string, windows: boolean, followLast = true): string {
  if (!path.startsWith('/')) return path;
  // These are links too, but their names are what matters.
  if (/^\/(dev|proc)\//.test(posix.normalize(path))) return posix.normalize(path);
  const pending = path.split('/').reverse();
  let resolved = '/';
  let links = 0;
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (name === '' || name === '.') continue;
    const next = name === '..' ? posix.dirname(resolved) : `${resolved === '/' ? '' : resolved}/${name}`;
    const follows = (followLast || pending.length > 0) && links < MOST_LINKS && next.length <= LONGEST_PATH;
    const link = follows ? linkAt(native(next, windows)) : undefined;
    if (link === undefined) resolved = next;
    else {
      links++;
      const target = portable(link, windows);
      if (target.startsWith('/')) resolved = '/';
      pending.push(...target.split('/').reverse());
    }
  }
  return resolved;
}

export function placeAt(cwd: string, project: string, env: Place['env'] = process.env): Place {
  const windows = process.platform === 'win32';
  const real = (path: string): string => physical(portable(path, windows), windows);
  const temporary = ['/tmp', '/var/tmp', '/dev/shm', env.TMPDIR, env.TEMP, env.TMP].flatMap((path) =>
    path ? [real(path)] : [],
  );
  return {
    cwd: real(cwd),
    project: real(project),
    home: real(env.HOME ?? env.USERPROFILE ?? '/home/user'),
    temporary,
    windows,
    env,
  };
}

/** Whether a path lies below a temporary folder, and is not in a home or a project that happens to be there too. */
export function isTemporary(path: string, { temporary, home, project }: Place): boolean {
  const claims = (owner: string, folder: string): boolean => isWithin(path, owner) && owner.length > folder.length;
  return temporary.some(
    (folder) => path !== folder && isWithin(path, folder) && !claims(home, folder) && !claims(project, folder),
  );
}
