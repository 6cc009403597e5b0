import type { Finding } from '../../findings/finding.ts';
import { isFix, type Settlement } from '../../report/resolution-result.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { patchName } from '../editing/keep-patch.ts';
import { firstLine, type Landing } from '../editing/land-change.ts';
import { doubtAbout, subjectOf } from './land-wave.ts';
import { changeIn, fixesOf, type Proven, type Resolving, type Wave } from './resolving.ts';
import { needsSecondOpinion, type Verified } from './verifiers.ts';

const MOST_FAILURES = 2;
/** Counting those that only asked for more files. */
const MOST_TURNS = 4;

interface Ended {
  attempt: Proven;
  verified: Verified;
  landing: Landing | null;
}

/** Enters an attempt's change in the books, and says how each of its findings has come out so far. */
export function settle({ books }: Resolving, wave: Wave, ended: Ended): Settlement[] {
  const { attempt, landing } = ended;
  const isIn = landing !== null && !landing.errors;
  if (isIn) {
    const { commit, uncommitted, gates } = landing;
    const findings = fixesOf(attempt).map(({ finding }) => finding);
    books.landed.push({ ...changeIn(wave, attempt), subject: subjectOf(attempt), findings, commit, uncommitted });
    books.gates = gates;
  } else if (landing?.errors && fixesOf(attempt).length === 0) books.notes.push(...landing.errors);
  const patch = attempt.files.length > 0 && !isIn ? patchName(attempt.job) : undefined;
  return attempt.batch.findings.map((finding) => ({ ...settlementOf(finding, ended), patch }));
}

/** The files that the user adds to a batch's scope, at its resolver's request. */
export function askForFiles({ flow }: Resolving, attempt: Proven, settlements: readonly Settlement[]): string[] {
  const needs = attempt.report?.needs ?? [];
  const blocked = settlements.filter(isHeldUp);
  if (needs.length === 0 || blocked.length === 0 || !hasTurn(attempt)) return [];
  const reasons = blocked.map(({ finding, reason }) => `${finding.id}: ${clip(oneLine(reason), 300)}`).join(' ');
  const question = `May the resolver also edit ${needs.join(', ')}? Its reason for ${reasons}`;
  return flow.ask(`scope-${attempt.name}`, question, ['yes', 'no']) === 'yes' ? needs : [];
}

/** Gives a batch another turn for the findings that failed once, or that were granted files. The rest are final. */
export function requeue(resolving: Resolving, attempt: Proven, all: readonly Settlement[], granted: string[]): void {
  const { books } = resolving;
  const { batch } = attempt;
  const failed = all.filter(({ decision }) => decision === 'failed');
  const retried = hasTurn(attempt) && batch.failures + 1 < MOST_FAILURES ? failed : [];
  const again = [...retried, ...(granted.length > 0 ? all.filter(isHeldUp) : [])];
  const final = all.filter((each) => !again.includes(each));
  books.settlements.push(...final);

  const errors = [...new Set(retried.flatMap((each) => each.errors ?? []))];
  const next = {
    ...batch,
    findings: again.map(({ finding }) => finding),
    scope: [...new Set([...batch.scope, ...granted, ...(all.some(isFix) ? attempt.files : [])])],
    turns: batch.turns + 1,
    failures: batch.failures + (failed.length > 0 ? 1 : 0),
    setback: errors.length > 0 ? { errors, patch: retried[0]?.patch } : undefined,
  };
  books.waiting = books.waiting.flatMap((each) => (each !== batch ? [each] : again.length > 0 ? [next] : []));
  const lost = final.filter((each) => each.errors).map(({ finding }) => finding.id);
  if (lost.length > 0) skipDependents(resolving, batch.number, lost);
}

function hasTurn({ batch }: Proven): boolean {
  return batch.turns + 1 < MOST_TURNS;
}

/** Blocked on the resolver's own word. */
function isHeldUp({ decision, errors }: Settlement): boolean {
  return decision === 'blocked' && !errors;
}

function settlementOf(finding: Finding, { attempt, verified, landing }: Ended): Settlement {
  const failed = (errors: string[], decision: 'failed' | 'blocked' = 'failed'): Settlement => {
    return { finding, decision, reason: firstLine({ errors }), errors };
  };
  const decided = attempt.report?.decisions.find((each) => each.finding === finding.id);
  if (!decided) return failed([`The resolver gave no valid decision (${attempt.failure ?? 'it left this out'}).`]);
  const { decision, reason, evidence } = decided;
  const verifier = verified?.report?.checks.find((each) => each.finding === finding.id);
  if (isFix(decided)) {
    if (landing?.errors) return failed(landing.errors, landing.blocked ? 'blocked' : 'failed');
    const { careful, tests = [] } = attempt.proof.passed ?? {};
    const proven = tests.map(({ path }) => path).filter((path) => decided.tests.includes(path));
    return { finding, decision: careful ? 'careful-fix' : decision, reason, verifier, tests: proven };
  }
  const doubt = needsSecondOpinion(attempt, decided) ? doubtAbout(finding.id, verified) : undefined;
  return doubt ? failed([doubt]) : { finding, decision, reason, evidence, verifier };
}

function skipDependents(resolving: Resolving, number: number, lost: readonly string[]): void {
  const { books } = resolving;
  for (const batch of books.waiting) {
    if (!batch.dependsOn.includes(number) || !books.waiting.includes(batch)) continue;
    const reason = `It depends on the fix for ${lost.join(', ')}, which did not hold.`;
    books.settlements.push(...batch.findings.map((finding) => ({ finding, decision: 'skipped' as const, reason })));
    books.waiting = books.waiting.filter((each) => each !== batch);
    skipDependents(resolving, batch.number, lost);
  }
}
