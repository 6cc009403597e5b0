import { lstatSync, rmSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { briefPath } from '../../engine/brief-path.ts';
import { locateRepository } from '../../git/locate.ts';
import { linkOnTheWay } from '../../store/links.ts';
import { storePath } from '../../store/store.ts';
import { entriesOf, reportFolders } from '../entries.ts';
import { heldBy, type Kind, LINKED, type Ruling, type Sweep, surelyIdleBefore } from './sweep.ts';

const BRIEFS = /^r\d+-[0-9a-z]{1,4}$/;
/** What a killed process leaves: in git's folder, in the system's temporary one, and beside a report. */
const IN_GIT_FOLDER = /^muster-(files|hooks)-\w{6}$/;
const TEMPORARY = /^muster-((git|baseline|lint|sqlite|slice)-\w{6}|warned-[0-9a-f]{32})$/;
const DRAFT = /\.(md|json|sarif|txt)\.\d+\.tmp$/;

function removal(kind: Kind, path: string): Ruling {
  return { kind, name: path, remove: () => void rmSync(path, { recursive: true, force: true }) };
}

function named(folder: string, pattern: RegExp): string[] {
  return entriesOf(folder).flatMap(({ name }) => (pattern.test(name) ? join(folder, name) : []));
}

/** The briefs and pane logs of each run. */
export function ruleOnBriefs(sweep: Sweep): Ruling[] {
  const { repo, runs, worktrees, cutoff, recent } = sweep;
  const owners = new Map(runs.map((run) => [basename(dirname(briefPath(run, run.id))), run]));
  const homes = new Set([...worktrees.map(({ root }) => root), ...runs.map(({ home }) => home)]);
  return [...homes].flatMap((home): Ruling[] => {
    const jobs = join(home, '.muster', 'jobs');
    const location = locateRepository(home);
    if (location?.commonDir !== repo.commonDir || !`${home}${sep}`.startsWith(location.root + sep)) return [];
    if (linkOnTheWay(jobs)) return [{ kind: 'briefs', name: jobs, keep: LINKED }];
    const folders = named(jobs, BRIEFS);
    const worktree = worktrees.find(({ root }) => root === location.root);
    if (folders.length === 0 || !worktree) return [];
    const tracked = worktree
      .git(['ls-files', '-z', '--', `:(literal)${jobs}`])
      .split('\0')
      .map((path) => join(worktree.root, path));
    return folders.map((folder) => {
      const run = owners.get(basename(folder));
      const stats = lstatSync(folder);
      const other = entriesOf(folder).find((entry) => !entry.isFile() || !/\.(md|log|tmp|reply)$/.test(entry.name));
      const keep =
        (stats.isSymbolicLink() && LINKED) ||
        (tracked.some((path) => `${path}${sep}`.startsWith(folder + sep)) && 'git tracks it') ||
        (run ? heldBy(sweep, run) : stats.mtimeMs > cutoff && recent) ||
        (!stats.isDirectory() && 'it is no folder of briefs') ||
        (other && `it holds ${other.name}, which is no brief`);
      return keep ? { kind: 'briefs', name: folder, keep } : removal('briefs', folder);
    });
  });
}

export function ruleOnScratch(sweep: Sweep, temporary: string): Ruling[] {
  const { repo, worktrees } = sweep;
  const own = dirname(storePath(repo.commonDir));
  const paths = [
    ...worktrees.flatMap(({ root, gitDir }) => [
      ...named(gitDir, IN_GIT_FOLDER),
      ...reportFolders(root).flatMap((folder) => named(folder, DRAFT)),
    ]),
    ...named(temporary, TEMPORARY),
    ...named(own, /^hooks\.log$/),
  ];
  const scratch = paths.flatMap((path): Ruling[] => {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats || stats.uid !== (process.getuid?.() ?? stats.uid)) return [];
    if (stats.isSymbolicLink()) return [{ kind: 'scratch', name: path, keep: LINKED }];
    if (stats.mtimeMs <= surelyIdleBefore(sweep)) return [removal('scratch', path)];
    return [{ kind: 'scratch', name: path, keep: stats.mtimeMs > sweep.cutoff ? sweep.recent : 'it may be in use' }];
  });
  const keep = 'a damaged store may hold runs that have no copy';
  return [...scratch, ...named(own, /\.damaged-\d+$/).map((name) => ({ kind: 'store' as const, name, keep }))];
}
