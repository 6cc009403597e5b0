import { type Finding, isSerious, isShown, isUnsettled } from '../findings/finding.ts';
import { count } from '../text/count.ts';
import type { ReviewResult, Standing } from './review-result.ts';

export type ReportedFinding = ReviewResult['findings'][number];

/** The groups of findings that still want attention, in the order in which every report shows them. */
export const OPEN_GROUPS = [
  { key: 'mustFix', title: 'Must fix', counted: 'must fix' },
  { key: 'shouldFix', title: 'Should fix', counted: 'should fix' },
  { key: 'consider', title: 'Consider', counted: 'to consider' },
  { key: 'preExisting', title: 'Pre-existing', counted: 'pre-existing' },
  { key: 'unverified', title: 'Unverified', counted: 'unverified' },
] as const;

type Group = (typeof OPEN_GROUPS)[number]['key'] | 'fixed' | 'refuted' | 'setAside' | 'hidden';

/** Each finding is in exactly one group. `open` is the open groups, one after another. */
export type Tally = Record<Group | 'open', ReportedFinding[]>;

/** The source of every list and count of findings in a report, so that they cannot disagree. */
export function tally({ findings }: ReviewResult): Tally {
  const of = (group: Group): ReportedFinding[] => findings.filter((finding) => groupOf(finding) === group);
  return {
    mustFix: of('mustFix'),
    shouldFix: of('shouldFix'),
    consider: of('consider'),
    preExisting: of('preExisting'),
    unverified: of('unverified'),
    fixed: of('fixed'),
    refuted: of('refuted'),
    setAside: of('setAside'),
    hidden: of('hidden'),
    open: OPEN_GROUPS.flatMap(({ key }) => of(key)),
  };
}

function groupOf(finding: Finding): Group {
  if (!isShown(finding)) return 'hidden';
  if (finding.status === 'fixed' || finding.status === 'refuted' || finding.status === 'unverified')
    return finding.status;
  if (!isUnsettled(finding)) return 'setAside';
  if (finding.class === 'pre-existing') return 'preExisting';
  if (finding.class === 'suggestion') return 'consider';
  // Only what stops approval is a must, so an approved change never has one.
  return finding.class === 'blocking' && isSerious(finding) ? 'mustFix' : 'shouldFix';
}

/** "2 must fix, 1 to consider; 1 refuted". */
export function countsLine(groups: Tally): string {
  const open = listCounts(OPEN_GROUPS.map(({ key, counted }) => [groups[key], counted]));
  const rest = listCounts([
    [groups.fixed, 'fixed'],
    [groups.refuted, 'refuted'],
    [groups.setAside, 'set aside'],
    [groups.hidden, 'low-confidence not shown'],
  ]);
  return `${open || 'No open findings'}${rest && `; ${rest}`}`;
}

/** The findings by how they stand against earlier rounds, without empty groups. Nothing in the first round. */
export function byStanding(round: number, groups: Tally): { title: string; findings: ReportedFinding[] }[] {
  if (round < 2) return [];
  const open = (standing: Standing): ReportedFinding[] => groups.open.filter((item) => item.standing === standing);
  return [
    { title: 'New', findings: open('new') },
    { title: 'Still open', findings: open('still-open') },
    { title: 'Returned', findings: open('returned') },
    { title: 'Fixed', findings: groups.fixed },
  ].filter(({ findings }) => findings.length > 0);
}

/** "Round 2: 1 new, 2 fixed." Nothing in the first round. */
export function roundLine(round: number, groups: Tally): string {
  const counts = listCounts(byStanding(round, groups).map(({ title, findings }) => [findings, title.toLowerCase()]));
  return counts && `Round ${round}: ${counts}.`;
}

function listCounts(entries: readonly [readonly Finding[], string][]): string {
  return entries
    .filter(([findings]) => findings.length > 0)
    .map(([findings, label]) => count(findings.length, label, label))
    .join(', ');
}
