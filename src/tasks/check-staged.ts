import { resolve } from 'node:path';
import type { Mode } from '../config/hook-settings.ts';
import { runChecks } from '../findings/checks/run-checks.ts';
import type { ChangedFile } from '../git/changed-file.ts';
import { diffFiles } from '../git/diff.ts';
import { overlayTree } from '../git/overlay.ts';
import { OBJECT_ID, type Repository } from '../git/repository.ts';
import { runGit } from '../git/run-git.ts';
import { indexTree, pathsBetween } from '../git/snapshot.ts';
import type { Store } from '../store/store.ts';
import { printable } from '../text/printable.ts';
import { outsideScope, scopeMatcher } from './scope.ts';

const SENSITIVE_NAME =
  /(^|\/)(\.env(\.[\w.-]+)?|[\w.-]+\.env|\.(netrc|pgpass|pypirc|htpasswd)|id_(rsa|dsa|ecdsa|ed25519)|[^/]*\.(pem|key|p12|pfx|jks|keystore|ppk|tfstate)|([\w.-]*[._-])?(credentials?|secrets?|service-account[\w-]*)(\.(json|ya?ml|toml|ini|txt|csv|xml))?)$/i;
const SAMPLE = /\.(example|sample|template|dist|defaults)(\.|$)/i;

export interface StagedCheck {
  refused: boolean;
  outside: string[];
  /** For the person or agent who commits. Empty when there is nothing to say. */
  text: string;
}

/** What a commit would record, against the open task's scope, and for files and lines that look secret. */
export function checkStaged(repo: Repository, store: Store | null | undefined, mode: Mode): StagedCheck {
  if (mode === 'off') return { refused: false, outside: [], text: '' };
  const { GIT_INDEX_FILE } = process.env;
  const staged = indexTree(repo, GIT_INDEX_FILE ? resolve(GIT_INDEX_FILE) : undefined);
  const head = repo.commitOf('HEAD');
  const other = repo.commitOf('MERGE_HEAD');
  const files =
    head && other ? beyondMerge(repo, head, other, staged) : diffFiles(repo, head ?? repo.emptyTree(), staged);
  const lines = [
    ...files
      .filter(({ path, status }) => status !== 'deleted' && SENSITIVE_NAME.test(path) && !SAMPLE.test(path))
      .map(({ path }) => `Muster warns: ${path} has the name of a file that holds secrets.`),
    ...runChecks(files)
      .filter(({ reviewer }) => reviewer === 'check:secret')
      .map(({ path, line, title }) => `Muster warns: ${path}:${line} ${title}`),
  ];

  const task = store?.tasks.openIn(repo.root);
  const inScope = scopeMatcher(task?.scope ?? []);
  const outside = [...new Set(files.flatMap(({ path, oldPath }) => [oldPath, path]))].filter((path) => !inScope(path));
  const refused = outside.length > 0 && mode === 'block';
  if (task && outside.length > 0) {
    store?.events.log('commit.judged', {
      task: task.id,
      decision: refused ? 'deny' : 'warn',
      paths: outside.slice(0, 50),
    });
    lines.push(`Muster ${refused ? 'refused this commit' : 'warns'}: ${outsideScope(task, outside)}`);
  }
  if (refused) {
    lines.push(
      '  Leave a path out:   git restore --staged <path>',
      '  Widen the scope:    muster task scope add <path>',
      '  End the task:       muster task end',
      '  Skip all git hooks: git commit --no-verify',
    );
  }
  return { refused, outside, text: printable(lines.join('\n')) };
}

/** What is staged beyond what git's own merge gives. Choosing between the two sides is part of the merge. */
function beyondMerge(repo: Repository, head: string, other: string, staged: string): ChangedFile[] {
  const brought = pathsBetween(repo, repo.tryGit(['merge-base', head, other]) ?? repo.emptyTree(), other);
  const merge = runGit(repo.root, ['merge-tree', '--write-tree', '--allow-unrelated-histories', head, other]);
  const [tree = ''] = merge.stdout.toString().split('\n', 1);
  // Before 2.38, git cannot merge without a worktree, but may have kept its result.
  const merged = OBJECT_ID.test(tree)
    ? tree
    : (repo.tryGit(['rev-parse', '--verify', '--quiet', 'AUTO_MERGE']) ?? overlayTree(repo, head, other, brought));
  const notOurs = new Set(pathsBetween(repo, head, staged));
  const notTheirs = new Set(pathsBetween(repo, other, staged));
  const theirs = new Set(brought.filter((path) => !notTheirs.has(path)));
  const edited = pathsBetween(repo, merged, staged).filter((path) => notOurs.has(path) && !theirs.has(path));
  return diffFiles(repo, merged, overlayTree(repo, merged, staged, edited)).filter(
    (file) => !onlySettlesConflicts(file, repo.readText(merged, file.path) ?? ''),
  );
}

/** Whether the change does no more than drop or reorder lines between conflict markers. */
function onlySettlesConflicts({ hunks, status }: ChangedFile, merged: string): boolean {
  const conflicts = merged.match(/^<{7} [\s\S]*?^>{7} .*/gm) ?? [];
  const disputed = new Set(conflicts.flatMap((conflict) => conflict.split(/\r?\n/)));
  const changed = hunks.flatMap(({ lines }) => lines.filter((line) => !line.startsWith(' ')));
  return status === 'modified' && changed.length > 0 && changed.every((line) => disputed.has(line.slice(1)));
}
