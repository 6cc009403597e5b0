import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../errors.ts';
import { readLinked } from '../git/read-linked.ts';
import type { Repository } from '../git/repository.ts';
import { checkSize, userText } from '../text/read-user-file.ts';
import { CONFIG_FILE, REVIEWERS_FOLDER, readSettingsFile, SETTINGS_LIMIT } from './settings-file.ts';

const MOST_PERSONAS = 200;

/**
 * The config and personas that a review may obey: those of `revision`, so that a branch cannot
 * set the terms of its own review, with the user's uncommitted edits on top.
 */
export function trustedFiles(repo: Repository, revision: string): Map<string, string> {
  const known = [...repo.listFiles(revision).keys()].filter(isSetting);
  const onDisk = [CONFIG_FILE, REVIEWERS_FOLDER].some((path) => existsSync(join(repo.root, path)));
  const edited = known.length > 0 || onDisk ? uncommittedPaths(repo) : [];
  const deleted = new Set(edited.filter((path) => !existsSync(join(repo.root, path))));
  const personas = [...new Set([...known, ...edited])].filter((path) => isPersonaFile(path) && !deleted.has(path));
  if (personas.length > MOST_PERSONAS) {
    throw new MusterError(`${REVIEWERS_FOLDER} holds more than ${MOST_PERSONAS} personas. Merge or remove some.`);
  }
  const committed = known.filter((path) => !edited.includes(path));
  const admit = (path: string, size: number): boolean => {
    checkSize(size, path, SETTINGS_LIMIT);
    return true;
  };
  const files = new Map<string, string>();
  for (const [path, bytes] of readLinked(repo, revision, committed, admit)) files.set(path, userText(bytes, path));
  for (const path of edited) {
    const text = readSettingsFile(repo.root, path);
    if (text !== null) files.set(path, text);
  }
  return files;
}

/** A warning for each wanted file that this branch's commits changed, and that the review therefore does not obey. */
export function unmergedWarnings(repo: Repository, revision: string, wanted: (path: string) => boolean): string[] {
  const head = repo.commitOf('HEAD');
  if (head === null || head === revision) return [];
  const [ours, trusted] = [repo.listFiles(head), repo.listFiles(revision)];
  const differing = [...new Set([...ours.keys(), ...trusted.keys()])].filter(
    (path) => wanted(path) && ours.get(path) !== trusted.get(path),
  );
  if (differing.length === 0) return [];
  // A file also differs when only the base has moved on, which needs no warning.
  const fork = repo.listFiles(repo.tryGit(['merge-base', '--', head, revision]) ?? revision);
  const edited = uncommittedPaths(repo);
  return differing
    .filter((path) => ours.get(path) !== fork.get(path) && !edited.includes(path))
    .map((path) => `${path} was changed on this branch. Reviews follow the base, so the change applies once merged.`);
}

export function isPersonaFile(path: string): boolean {
  const name = path.slice(REVIEWERS_FOLDER.length + 1);
  return path.startsWith(`${REVIEWERS_FOLDER}/`) && /^[^./][^/]*\.md$/i.test(name) && !/^readme\.md$/i.test(name);
}

function isSetting(path: string): boolean {
  return path === CONFIG_FILE || isPersonaFile(path);
}

/** Asked of git: compared by text, a committed symlink or a checkout filter would pass for the user's own edit. */
function uncommittedPaths(repo: Repository): string[] {
  const status = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignored=traditional'];
  return repo
    .git([...status, '--', CONFIG_FILE, REVIEWERS_FOLDER])
    .split('\0')
    .map((record) => record.slice('XY '.length))
    .filter(isSetting);
}
