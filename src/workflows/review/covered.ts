import type { FileEntry } from '../../git/changed-file.ts';
import { mergeBlobs } from '../../git/merge-blobs.ts';
import { renamedFiles } from '../../git/renames.ts';
import type { Repository } from '../../git/repository.ts';
import type { Target } from '../../git/target-types.ts';
import type { Coverage } from '../../store/reviews.ts';

export type Step = Coverage['files'][number];

/** Which states of each file count as reviewed in a target, through renames and through moves of the base. */
export class Covered {
  /** By the file's path in the target. A step keeps the path under which it was reviewed. */
  private readonly steps = new Map<string, { step: Step; coverage: Coverage }[]>();
  private readonly merges = new Map<string, string | null>();

  constructor(
    private readonly repo: Repository,
    private readonly target: Target,
    history: readonly Coverage[],
  ) {
    for (const coverage of history) {
      const anyGone = coverage.files.some(({ path, to }) => to !== null && !repo.listFiles(target.head).has(path));
      const renames = anyGone && coverage.head ? renamedFiles(repo, coverage.head, target.head) : undefined;
      for (const step of coverage.files) {
        const path = renames?.get(step.path) ?? step.path;
        this.steps.set(path, [...(this.steps.get(path) ?? []), { step, coverage }]);
      }
    }
  }

  /** The steps that lead on from the file's base, oldest first, in the reviews that `counts` accepts. */
  of(file: FileEntry, counts: (coverage: Coverage) => boolean = () => true): Step[] {
    if (file.leftOut) return [];
    const steps = (this.steps.get(file.path) ?? []).filter(({ coverage }) => counts(coverage)).map(({ step }) => step);
    const movable = this.target.kind === 'branch' && file.kind === 'file';
    const earlierBases = movable ? steps.flatMap(({ base }) => (base === undefined ? [] : [base])) : [];
    const bases = [...earlierBases, file.oldBlob].filter((base, at, all) => at === 0 || base !== all[at - 1]);
    // A file that was edited and then renamed can differ so much from the base that git calls it added.
    const formerPath = movable && file.status === 'added' && steps.find(({ path }) => path !== file.path)?.path;
    const formerBase = formerPath ? this.repo.listFiles(this.target.base).get(formerPath) : undefined;
    let reached: Step[] = [];
    for (const [at, base] of bases.entries()) {
      const last = reached.at(-1);
      const carried = last ? this.carry(last, bases[at - 1] ?? null, base) : [];
      reached = leadingFrom([base, formerBase ?? base], [...carried, ...steps]);
    }
    return reached;
  }

  /**
   * The reviewed state as git would merge it with a new base. Conflicts keep their markers, so that however one is
   * resolved, the resolution is a change. Computed afresh each round, so it needs no record and outlives `git gc`.
   */
  private carry(last: Step, oldBase: string | null, base: string | null): Step[] {
    if (last.to === null || oldBase === null || base === null) return [];
    const key = `${last.to} ${oldBase} ${base}`;
    if (!this.merges.has(key)) this.merges.set(key, mergeBlobs(this.repo, last.to, oldBase, base));
    const to = this.merges.get(key);
    return to ? [{ ...last, from: base, to }] : [];
  }
}

function leadingFrom(starts: readonly (string | null)[], steps: readonly Step[]): Step[] {
  const reached = new Set(starts);
  for (let size = 0; size !== reached.size; ) {
    size = reached.size;
    for (const { from, to } of steps) if (reached.has(from)) reached.add(to);
  }
  return steps.filter(({ from }) => reached.has(from));
}
