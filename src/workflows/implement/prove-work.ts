import { commitPaths } from '../../git/commit-paths.ts';
import { commitMessage } from '../../git/commit-style.ts';
import { overlayTree } from '../../git/overlay.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { leftBranch, type Refusal, whyNotAlone } from '../editing/land-change.ts';
import { scrutinize } from '../editing/scrutinize.ts';
import { simplify } from '../editing/simplify.ts';
import type { Change } from '../editing/swap.ts';
import { align, misalignments } from './align.ts';
import { type Checked, checkWork } from './check-work.ts';
import { type Implementing, type Setback, union } from './implementing.ts';
import { repair } from './write-code.ts';

/** Later repairs are small, and each polish costs two agents. */
export const MOST_POLISHES = 2;

export interface Accepted {
  files: string[];
  commit?: string;
  /** Why work that passed is in no commit. */
  uncommitted?: string;
}

/** Checks the work and sends it back until it is accepted, or the ladder of failures has run out. */
export function proveWork(implementing: Implementing): Accepted | undefined {
  const { books } = implementing;
  for (let round = 1; ; round++) {
    const result = oneRound(implementing, round);
    if (!('errors' in result)) return result;
    if (result.blocked) books.stopped = result;
    if (result.blocked || !repair(implementing, result)) return undefined;
  }
}

function oneRound(implementing: Implementing, round: number): Accepted | (Setback & Refusal) {
  const { books } = implementing;
  const gate = (key: string): Checked => {
    const checked = checkWork(implementing, key);
    books.gates = checked.gates;
    books.proven = checked.errors ? [] : checked.proven;
    return checked;
  };
  books.alignment = undefined;
  let checked = gate(`gates-${round}`);
  if (!checked.errors && books.polishes < MOST_POLISHES) {
    books.polishes++;
    if (polish(implementing, round, checked)) checked = gate(`gates-${round}-again`);
  }
  if (checked.errors) return { stage: 'gates', errors: checked.errors, blocked: checked.blocked };

  const { report, failure } = align(implementing, `aligner-${round}`, checked.change) ?? {};
  if (!report) return { stage: 'alignment', errors: [`The aligner gave no report (${failure}).`], blocked: true };
  books.alignment = report;
  const errors = misalignments(report);
  if (errors.length > 0) return { stage: 'alignment', errors };

  const landed = commitWork(implementing, round, checked.change);
  return 'errors' in landed ? { stage: 'commit', ...landed } : { ...landed, files: checked.change.files };
}

/** The simplifier, then the scrutinizer. Gives whether any file changed. */
function polish(implementing: Implementing, round: number, passed: Exclude<Checked, Refusal>): boolean {
  const { config, plan, baseline, folder, books } = implementing;
  const flow = implementing.flow.within(`polish-${round}`);
  const shared = {
    config,
    // Their edits go into the change's one commit, once all of it has passed.
    baseline: { ...baseline, noCommits: 'the change is not accepted yet' },
    files: passed.change.files,
    folder,
    subject: plan.title,
  };
  const simplified = simplify(flow, { ...shared, standard: { gates: passed.gates, tests: passed.proven } });
  const standard = { gates: simplified.kept?.gates ?? passed.gates, tests: passed.proven };
  const scrutinized = scrutinize(flow, { ...shared, standard, purpose: plan.goal });
  books.concerns = scrutinized.concerns;
  books.isUnscrutinized = scrutinized.failed;
  const both = [simplified, scrutinized];
  books.files = union(books.files, ...both.map(({ kept }) => kept?.files ?? []));
  books.strays = union(books.strays, ...both.map(({ strays }) => strays)).filter((path) => !books.files.includes(path));
  books.notes.push(...both.flatMap(({ note }) => note ?? []));
  return both.some(({ kept, strays }) => kept !== undefined || strays.length > 0);
}

function commitWork(
  { flow, plan, options, baseline }: Implementing,
  round: number,
  change: Change,
): Omit<Accepted, 'files'> | Refusal {
  const { repo } = flow;
  const { before, after, files } = change;
  const planned = flow.once(`commit-${round}-plan`, (): { parent: string } | { uncommitted: string } | Refusal => {
    const moved = leftBranch(flow, baseline);
    if (moved) return moved;
    const parent = repo.commitOf('HEAD');
    if (parent === null) return { uncommitted: 'the branch has no commit yet' };
    const now = workingTree(repo);
    if (pathsBetween(repo, after, now).some((path) => files.includes(path))) {
      return { uncommitted: 'its files were edited after the last check' };
    }
    const uncommitted = baseline.noCommits ?? whyNotAlone(flow, parent, overlayTree(repo, now, before, files), change);
    return uncommitted ? { uncommitted } : { parent };
  });
  if (!('parent' in planned)) return planned;
  return flow.exec(`commit-${round}`, 'Commit the change, with your git hooks', () => {
    const moved = leftBranch(flow, baseline);
    if (moved) return moved;
    const kind = options.regression ? 'fix' : 'feat';
    const message = commitMessage(repo, { kind, subject: plan.title, body: plan.goal, paths: files });
    const made = commitPaths(repo, { parent: planned.parent, tree: after, paths: files, message });
    if ('commit' in made) return made;
    // A coder can satisfy a hook. The rest, such as a locked index or a missing name, is the user's to mend.
    return made.refused.includes('hooks refused') ? { errors: [made.refused] } : { uncommitted: made.refused };
  });
}
