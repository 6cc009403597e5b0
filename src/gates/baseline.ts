import { constants, cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import type { Workspace } from '../engine/workflow.ts';
import { defaultBase } from '../git/branches.ts';
import type { Repository } from '../git/repository.ts';
import { pathsBetween, withEmptyIndex } from '../git/snapshot.ts';
import type { GateCommand, GateReport, GateResult } from './gate.ts';
import { runGate } from './run-gate.ts';
import { storedGates } from './stored-gates.ts';

const LOCKFILE = /(^|\/)(package-lock\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?)$/;

/** Stored results for HEAD, or else the merge base. Never for the tree in question: a failure would excuse itself. */
export function storedBaseline(
  { repo, store }: Workspace,
  gates: readonly GateCommand[],
  current: string,
): { name: string; report: GateReport } | undefined {
  const base = defaultBase(repo);
  const fork = base && repo.tryGit(['merge-base', '--', 'HEAD', base]);
  for (const [name, commit] of [
    ['HEAD', repo.commitOf('HEAD')],
    [`the merge base with ${base}`, fork],
  ] as const) {
    const tree = commit && repo.treeOf(commit);
    const results = tree && tree !== current ? storedGates(store, tree, gates) : [];
    if (tree && results.length > 0) return { name, report: { tree, gates: results, touched: [] } };
  }
  return undefined;
}

/** Runs gates on a temporary copy of a commit. The results are not stored, since the copy lacks ignored files. */
export async function runBaseline(
  repo: Repository,
  gates: readonly GateCommand[],
  { commit, current, timeoutSeconds }: { commit: string; current: string; timeoutSeconds: number },
): Promise<GateReport> {
  const tree = repo.treeOf(commit);
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'muster-baseline-')));
  const copy = join(scratch, 'tree');
  try {
    mkdirSync(copy);
    const complete = writeCopy(repo, tree, current, copy) && !repo.listFiles(tree).has('.gitmodules');
    // An editable install would otherwise import the checkout's code.
    const env = { PYTHONPATH: [join(copy, 'src'), copy, process.env.PYTHONPATH].filter(Boolean).join(delimiter) };
    const results: GateResult[] = [];
    for (const gate of gates) {
      const verdict = await runGate(gate.command, copy, timeoutSeconds, env);
      const unproven = verdict.outcome !== 'pass' && (verdict.lacksDependency || !complete);
      results.push({
        ...gate,
        ...verdict,
        ...(unproven && { outcome: 'could-not-run', failures: [] }),
        tree,
        touched: [],
      });
    }
    return { tree, gates: results, touched: [], inCopy: true };
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** False if the checkout has installed packages that the copy could not be given. */
function writeCopy(repo: Repository, tree: string, current: string, copy: string): boolean {
  withEmptyIndex(repo, (git) => {
    const whole = ['-c', 'core.sparseCheckout=false'];
    git([...whole, 'read-tree', tree]);
    git([...whole, 'checkout-index', '--all', `--prefix=${copy}/`]);
  });
  const installed = repo
    .git(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'])
    .split('\0')
    .filter((path) => /(^|\/)node_modules\/$/.test(path));
  if (installed.length === 0) return true;
  if (pathsBetween(repo, tree, current).some((path) => LOCKFILE.test(path))) return false;
  // Copied, since through a link a gate would write to the user's, and workspace packages would be the checkout's.
  for (const path of installed)
    cpSync(join(repo.root, path), join(copy, path), {
      recursive: true,
      verbatimSymlinks: true,
      mode: constants.COPYFILE_FICLONE,
    });
  return true;
}
