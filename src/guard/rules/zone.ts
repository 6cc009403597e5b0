import { absolute, isTemporary, isWithin, type Place, physical, UNKNOWN } from '../paths.ts';
import type { Invocation } from '../shell/invocation.ts';

export type Zone = 'system' | 'home' | 'project' | 'git' | 'outside' | 'unknown' | 'safe';

const SYSTEM =
  /^\/([^/]*|(usr|etc|bin|sbin|lib\w*|boot|System|Library|var)\/[^/]+|(home|Users)\/[^/]+|[a-z]\/(windows|users|program files))$/;
/** A last part that matches everything in its folder. */
const EVERYTHING = /(\/(\*+|\.\*|\.\?\?\*|\.\[[!^]\.\]\*|\*\.\*))+\/*$/;

/** What a recursive operation on this operand would reach. */
export function zoneOf(operand: string, { cwd, remote }: Invocation, place: Place): { zone: Zone; path: string } {
  if (operand === '' || (remote && !operand.startsWith('/'))) return { zone: 'safe', path: operand };
  const written = absolute(operand, cwd, place.windows).replace(EVERYTHING, '/');
  if (!written.startsWith('/')) return { zone: 'unknown', path: written };
  const path = physical(written, place.windows, false).replace(/(.)\/$/, '$1');
  const sibling = operand.startsWith('..') && isWithin(cwd, place.project);
  return { zone: remote ? (path === '/' ? 'system' : 'safe') : classify(path, sibling, place), path };
}

/** Whether a path, which may hold wildcards, is `folder` or lies above it. */
function reaches(path: string, folder: string): boolean {
  if (!/[*?]/.test(path)) return isWithin(folder, path);
  const names = folder.split('/');
  return path.split('/').every((part, at) => {
    const name = names[at];
    const [start = '', ...rest] = part.split(/[*?]+/);
    return (
      name !== undefined &&
      (rest.length === 0
        ? part === name
        : name.startsWith(start) && name.endsWith(rest.at(-1) ?? '') && part.startsWith('.') === name.startsWith('.'))
    );
  });
}

function classify(path: string, sibling: boolean, place: Place): Zone {
  const { home, project } = place;
  if (path === '/') return 'system';
  if (reaches(path, home)) return 'home';
  if (reaches(path, project)) return 'project';
  // A session opened in the home folder or the root has no project to be free in.
  if (isWithin(path, project) && !isWithin(home, project)) {
    const inGit = isWithin(path, `${project}/.git`) && !path.endsWith('.lock');
    return inGit || reaches(path, `${project}/.git`) ? 'git' : 'safe';
  }
  if (isTemporary(path, place) && !sibling) return 'safe';
  return SYSTEM.test(path) && !path.includes(UNKNOWN) && !place.temporary.includes(path) ? 'system' : 'outside';
}

export function describeZone(zone: Zone, path: string): string {
  const name = path.replaceAll(UNKNOWN, '…');
  return {
    system: `the system folder ${name}`,
    home: `the home folder (${name})`,
    project: `the whole project (${name})`,
    git: `the repository's history (${name})`,
    outside: `${name}, which is outside the project`,
    unknown: 'a path that cannot be known before the command runs',
    safe: name,
  }[zone];
}
