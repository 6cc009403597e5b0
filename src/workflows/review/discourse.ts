import type { JobResult, JobSpec } from '../../engine/workflow.ts';
import { type Claim, type Finding, isSerious, isShown } from '../../findings/finding.ts';
import { combine, groupClaims, isCheck } from '../../findings/merge.ts';
import { recognise } from '../../findings/track.ts';
import { isDisputed, rank } from '../../findings/weight.ts';
import { answerJob, type DiscourseReport, defendJob, refuteJob } from './discourse-jobs.ts';
import { findingFrom, type RoundFinding } from './merge-round.ts';
import type { Review } from './review.ts';
import type { Reviewer } from './seats.ts';

/** More voices than this cost more than they add, unless the user asked for depth. */
const PANEL_SIZE = 3;
const FINDINGS_PER_SKEPTIC = 5;
const FINDINGS_PER_PANELIST = 40;
/** With more findings than this many skeptics would take, each takes more, up to the limit of any job that answers each. */
const USUAL_SKEPTICS = 8;
const MOST_PER_JOB = 20;

type Results = JobResult<DiscourseReport>[];

/** Two rounds at most: answers and attempts to refute, then the defence of what was challenged. */
export function discuss(
  review: Review,
  team: Reviewer[],
  merged: RoundFinding[],
): { findings: RoundFinding[]; jobs: Results } {
  const { flow, plan } = review;
  const topics = rank(merged.filter(isDebatable));
  // One voice for each focus, however many shards it sat in.
  const speakers = team.filter((seat) => team.find(({ focus }) => focus === seat.focus) === seat);
  const focuses = new Map(team.map(({ name, focus }) => [name, focus]));
  const madeBy = ({ focus }: Reviewer, finding: Finding): boolean =>
    finding.reviewers.some((name) => focuses.get(name) === focus);

  const answers = speakers.flatMap((seat) => {
    const theirs = topics.filter((finding) => !madeBy(seat, finding)).slice(0, FINDINGS_PER_PANELIST);
    const own = topics.filter((finding) => madeBy(seat, finding)).slice(0, FINDINGS_PER_PANELIST);
    return theirs.length > 0 ? [answerJob(review, seat, theirs, own)] : [];
  });
  const skeptics = refuteJobs(review, topics, 1);
  const panel = plan.wanted.depth === 'deep' ? answers : answers.slice(0, PANEL_SIZE);
  const first = flow.jobs('discourse', [...panel, ...skeptics]);
  const claims = first.flatMap(({ report }) => report?.surfaced ?? []);
  const surfaced = flow.atomically('surface', () => surface(review, merged, claims));
  const heard = hear([...merged, ...surfaced], first);

  const challenged = heard.filter((finding) => isDisputed(finding) && topics.some(({ id }) => id === finding.id));
  const defences = speakers.flatMap((seat) => {
    const own = challenged.filter((finding) => speakers.find((speaker) => madeBy(speaker, finding)) === seat);
    return batches(own, MOST_PER_JOB).map((batch, index) => defendJob(review, seat, index + 1, batch));
  });
  const second = flow.jobs('defence', [
    ...defences,
    ...refuteJobs(review, surfaced.filter(isDebatable), skeptics.length + 1),
  ]);
  return { findings: hear(heard, second), jobs: [...first, ...second] };
}

/** What an earlier round discussed is not discussed again, and a built-in check is a matter of fact. */
function isDebatable(finding: RoundFinding): boolean {
  return (
    finding.status === 'open' &&
    isShown(finding) &&
    finding.standing !== 'still-open' &&
    !finding.reviewers.some(isCheck)
  );
}

function refuteJobs(review: Review, findings: Finding[], firstNumber: number): JobSpec<DiscourseReport>[] {
  const alone = findings.filter((finding) => isSerious(finding) && finding.reviewers.length === 1);
  const each = Math.min(MOST_PER_JOB, Math.max(FINDINGS_PER_SKEPTIC, Math.ceil(alone.length / USUAL_SKEPTICS)));
  // A skeptic with many findings should have few files to read.
  if (each > FINDINGS_PER_SKEPTIC) alone.sort((a, b) => a.path.localeCompare(b.path, 'en'));
  return batches(alone, each).map((batch, index) => refuteJob(review, firstNumber + index, batch));
}

function batches(findings: Finding[], size: number): Finding[][] {
  return Array.from({ length: Math.ceil(findings.length / size) }, (_, index) =>
    findings.slice(index * size, (index + 1) * size),
  );
}

/** The surfaced claims that are neither this round's findings nor settled ones of earlier rounds. */
function surface(review: Review, merged: RoundFinding[], claims: Claim[]): RoundFinding[] {
  const groups = groupClaims(claims).map(combine);
  const present = merged.map((finding) => ({ finding, code: 'same' as const, touched: false }));
  const known = recognise(groups, [
    ...present,
    ...review.plan.earlier.filter(({ finding, code }) => code === 'same' && finding.status !== 'fixed'),
  ]);
  return groups
    .filter((group) => !known.has(group))
    .map((group) => ({ ...findingFrom(review, group, review.flow.store.findings.nextId()), standing: 'new' }));
}

function hear(findings: RoundFinding[], results: Results): RoundFinding[] {
  const responses = results.flatMap(({ report }) => report?.responses ?? []);
  return findings.map((finding) => {
    const said = responses
      .filter((response) => response.finding === finding.id)
      .map(({ finding: _, ...exchange }) => exchange);
    const withdrawal = said.find(({ move }) => move === 'WITHDRAW');
    const outcome = withdrawal ? { status: 'refuted' as const, reason: withdrawal.text } : {};
    return { ...finding, ...outcome, exchanges: [...finding.exchanges, ...said] };
  });
}
