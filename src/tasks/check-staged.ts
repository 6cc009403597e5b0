import { resolve } from 'node:path';
import type { Mode } from '../config/hook-settings.ts';
import { runChecks } from '../findings/checks/run-checks.ts';
import { diffFiles } from '../git/diff.ts';
import type { Repository } from '../git/repository.ts';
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
  const merged = broughtByMerge(repo, head);
  const files = diffFiles(repo, head ?? repo.emptyTree(), staged).filter(({ path }) => !merged.has(path));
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

function broughtByMerge(repo: Repository, head: string | null): Set<string> {
  const other = repo.commitOf('MERGE_HEAD');
  if (!head || !other) return new Set();
  return new Set(pathsBetween(repo, repo.tryGit(['merge-base', head, other]) ?? repo.emptyTree(), other));
}
