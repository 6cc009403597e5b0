import { locateQuote } from '../../findings/anchor.ts';
import type { BranchFinding } from '../../findings/decide.ts';
import { type Finding, isShown, SEVERITIES } from '../../findings/finding.ts';
import { baseAmong, listBranches } from '../../git/branches.ts';
import type { Repository } from '../../git/repository.ts';
import type { Store } from '../../store/store.ts';
import { type Fingerprint, fingerprintOf, sameness } from './fingerprint.ts';

interface Sighting extends BranchFinding {
  print: Fingerprint;
}

/** One defect, on however many branches it was found. */
export interface Debt {
  /** The gravest of its findings that are still owed, or a fixed one if none is. */
  finding: Finding;
  /** That finding's. */
  print: Fingerprint;
  sightings: Sighting[];
  fixed: boolean;
  /** The default branch, if the quoted code should be there and is not. Only a review can say that this fixed it. */
  missingFrom: string | null;
}

/** Deferred and pre-existing defects, gravest first, and the fixed ones by which a backlog is ticked off. */
export function gatherDebt(repo: Repository, store: Store): Debt[] {
  const sightings = store.findings
    .withStatus(['open', 'deferred', 'fixed'])
    .filter(({ finding }) => isShown(finding) && (finding.status !== 'open' || finding.class === 'pre-existing'))
    .map((each) => ({ ...each, print: fingerprintOf(store, each.finding) }));
  const missingFrom = missingCode(repo, sightings.filter(isOwed));
  return groupByDefect(sightings)
    .map((group): Debt => {
      const fix = group.find((each) => !isOwed(each));
      // A fix on one branch settles what others reported once the code has left the default branch too.
      const [owed] = group.filter((each) => isOwed(each) && !(fix && missingFrom(each))).sort(gravestFirst);
      const { finding, print } = (owed ?? fix) as Sighting;
      return { finding, print, sightings: group, fixed: !owed, missingFrom: owed ? missingFrom(owed) : null };
    })
    .sort(gravestFirst);
}

function isOwed({ finding }: Sighting): boolean {
  return finding.status !== 'fixed';
}

function gravestFirst({ finding: a }: { finding: Finding }, { finding: b }: { finding: Finding }): number {
  return (
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    Number(b.status === 'deferred') - Number(a.status === 'deferred') ||
    a.path.localeCompare(b.path, 'en') ||
    a.line - b.line
  );
}

/** Reviews have merged each branch's own duplicates, so two findings of one branch are two defects. */
function groupByDefect(sightings: readonly Sighting[]): Sighting[][] {
  const byPath = new Map<string, Sighting[][]>();
  for (const sighting of sightings) {
    const groups = byPath.get(sighting.finding.path) ?? [];
    byPath.set(sighting.finding.path, groups);
    const [best] = groups
      .filter((group) => group.every(({ branch }) => branch !== sighting.branch))
      .map((group) => ({ group, score: Math.max(...group.map(({ print }) => sameness(print, sighting.print))) }))
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score);
    if (best) best.group.push(sighting);
    else groups.push([sighting]);
  }
  return [...byPath.values()].flat();
}

/** Old code lives on the default branch, and so does that of a merged branch, which no review will look at again. */
function missingCode(repo: Repository, owed: readonly Sighting[]): (sighting: Sighting) => string | null {
  const branches = listBranches(repo);
  const base = baseAmong(repo, branches);
  if (!base) return () => null;
  const alive = new Set(branches.map(({ short }) => short));
  const texts = repo.readTexts(base.tip, new Set(owed.map(({ finding }) => finding.path)));
  return ({ branch, finding }) => {
    const belongs = finding.side === 'new' && (finding.class === 'pre-existing' || !alive.has(branch));
    return belongs && !locateQuote(texts.get(finding.path) ?? '', finding.quote, finding.line) ? base.name : null;
  };
}
