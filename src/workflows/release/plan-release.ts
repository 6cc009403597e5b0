import { MusterError } from '../../errors.ts';
import type { Repository } from '../../git/repository.ts';
import { type Remote, repositoryOf } from '../../github/remote.ts';
import { listSome } from '../../text/count.ts';
import { checkManifests } from './check-manifests.ts';
import { compareVersions, parseVersion, type Version } from './version.ts';

export interface ReleasePlan extends Remote {
  version: Version;
  commit: string;
  /** Null on a detached HEAD. */
  branch: string | null;
  /** The tag that the notes start from. */
  since: string | null;
  /** False for a prerelease, and for a fix to an older line. */
  latest: boolean;
}

/** Makes every check that needs no network. */
export function planRelease(repo: Repository, asked: Version): ReleasePlan {
  const commit = repo.commitOf('HEAD');
  if (commit === null) throw new MusterError('There is no commit to release yet: commit your work first.');
  const tags = (...filter: string[]): Version[] =>
    repo
      .git(['for-each-ref', '--sort=-creatordate', '--format=%(refname:strip=2)', ...filter, 'refs/tags'])
      .split('\n')
      .flatMap((tag) => parseVersion(tag) ?? []);
  const all = tags();
  const prefix = prefixFor(asked, all);
  const version = { ...asked, prefix, tag: prefix + asked.text };
  if (prefix.startsWith('-') || repo.tryGit(['check-ref-format', `refs/tags/${version.tag}`]) === null) {
    throw new MusterError(`Git allows no tag called ${version.tag}: choose another version.`);
  }
  const isKin = (other: Version): boolean => sameLine(other, version);
  const taken = all.find((other) => isKin(other) && compareVersions(other, version) === 0);
  if (taken) throw new MusterError(`The tag ${taken.tag} exists already: choose a higher version.`);

  const earlier = tags('--merged', commit).filter(isKin).sort(compareVersions);
  const last = earlier.at(-1);
  if (last && compareVersions(version, last) < 0) {
    throw new MusterError(`${version.text} is below the last release, ${last.tag}: choose a higher version.`);
  }
  if (!last && repo.git(['rev-parse', '--is-shallow-repository']) === 'true') {
    throw new MusterError('This clone is too shallow to show the last release: run `git fetch --unshallow --tags`.');
  }
  const stable = version.pre.length === 0;
  // Whoever skipped the prereleases needs to hear of their changes too.
  const since = (stable ? earlier.findLast(({ pre }) => pre.length === 0) : last)?.tag ?? null;
  if (since && repo.commitOf(`refs/tags/${since}`) === commit) {
    throw new MusterError(`There is nothing to release: no commit follows ${since}.`);
  }
  refuseUncommitted(repo);
  // Where packages have tags of their own, the root's manifest does not speak for them.
  if (isPlain(version) || all.every(isKin)) checkManifests(repo, commit, version.text);
  const newer = all.some((other) => isKin(other) && other.pre.length === 0 && compareVersions(other, version) > 0);
  return { ...repositoryOf(repo), version, commit, branch: repo.currentBranch(), since, latest: stable && !newer };
}

/** Whether two tags number the same thing. Projects do add or drop the "v". */
export function sameLine(a: Version, b: Version): boolean {
  return a.prefix === b.prefix || (isPlain(a) && isPlain(b));
}

function isPlain({ prefix }: Version): boolean {
  return prefix === '' || prefix === 'v';
}

/** `tags` has the newest first. */
function prefixFor(asked: Version, tags: Version[]): string {
  const styles = [...new Set(tags.map(({ prefix }) => prefix))];
  const known = listSome(styles.map((prefix) => prefix + asked.text));
  if (!isPlain(asked)) {
    if (styles.length === 0 || styles.includes(asked.prefix)) return asked.prefix;
    throw new MusterError(`${asked.tag} is not in the style of this repository's tags: give ${known}.`);
  }
  const plain = tags.find(isPlain);
  if (plain) return plain.prefix;
  if (styles.length > 1) throw new MusterError(`This repository has several kinds of tag: give one of ${known}.`);
  return styles[0] ?? 'v';
}

function refuseUncommitted(repo: Repository): void {
  const changed = repo.git(['status', '--porcelain', '-z', '--no-renames', '--untracked-files=normal']);
  if (changed === '') return;
  const paths = changed.split('\0').flatMap((record) => record.slice(3) || []);
  throw new MusterError(`The release would lack uncommitted work (${listSome(paths)}): commit it or move it away.`);
}
