import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { isFix } from '../../report/resolution-result.ts';
import { count } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { patchName } from '../editing/keep-patch.ts';
import { type Landing, landChange } from '../editing/land-change.ts';
import { proveFix } from './prove.ts';
import { changeIn, fixesOf, type Proven, type Resolving, raised, standardOf, type Wave } from './resolving.ts';
import type { Verified } from './verifiers.ts';

/** What became of each attempt's fix. Null where it claimed none. */
export function landWave(
  resolving: Resolving,
  wave: Wave,
  attempts: readonly Proven[],
  verified: readonly Verified[],
): (Landing | null)[] {
  const refusals = attempts.map((attempt, at) => attempt.proof.refusal ?? doubtsAbout(attempt, verified[at]));
  const confirmed = attempts.filter(({ proof }, at) => proof.passed && !refusals[at]);
  if (confirmed.length === 0) return refusals;
  const { flow, plan, start, books } = resolving;
  const what = `Apply ${count(confirmed.length, 'verified fix', 'verified fixes')}${start.noCommits ? '' : ', and commit with your git hooks'}`;
  return flow.exec(`land-${wave.number}`, what, async () => {
    const landings = [...refusals];
    const accepted = books.landed.flatMap(({ findings }) => findings);
    let standard = standardOf(books);
    for (const attempt of confirmed) {
      const at = attempts.indexOf(attempt);
      const { passed } = attempt.proof;
      const clashes = (verified[at]?.report?.conflicts ?? [])
        .filter(({ finding }) => accepted.includes(finding))
        .map(({ finding, reason }) => `It conflicts with the fix for ${finding}: ${reason}`);
      const landing = await landChange(flow, start, {
        key: attempt.job,
        change: changeIn(wave, attempt),
        message: { kind: 'fix', subject: subjectOf(attempt), body: bodyOf(attempt) },
        prove: async (without) => {
          if (clashes.length > 0) return { errors: clashes };
          if (passed?.without === without) return passed;
          // A fix that it was proven on top of has been refused since, or something else has changed.
          return proveFix(resolving, wave, attempt, standard);
        },
      });
      landings[at] = landing;
      if (landing.errors) continue;
      accepted.push(...fixesOf(attempt).map(({ finding }) => finding));
      standard = raised(standard, landing.gates, passed);
      rmSync(join(plan.folder, patchName(attempt.job)), { force: true });
    }
    return landings;
  });
}

/** Why the verifier did not confirm a decision, if it did not. Silence confirms nothing. */
export function doubtAbout(finding: string, verified: Verified): string | undefined {
  const check = verified?.report?.checks.find((each) => each.finding === finding);
  if (!check) return `No verifier could check ${finding} (${verified?.failure ?? 'its report left it out'}).`;
  return check.confirmed ? undefined : `The verifier found that ${finding} still stands: ${check.reason}`;
}

export function subjectOf(attempt: Proven): string {
  const [first] = fixesOf(attempt);
  const title = attempt.batch.findings.find(({ id }) => id === first?.finding)?.title;
  const subject = oneLine(attempt.report?.subject ?? '');
  return /\p{L}/u.test(subject.replace(/^\w+(\(.*?\))?!?:/, '')) ? subject : `Fix a review finding: ${title}`;
}

function bodyOf({ batch, report }: Proven): string {
  const items = batch.findings.flatMap(({ id, title }) => {
    const decided = report?.decisions.find(({ finding }) => finding === id);
    return decided && isFix(decided) ? oneLine(`${title.replace(/\.$/, '')}. ${decided.reason}`) : [];
  });
  return items.length > 1 ? items.map((item) => `- ${item}`).join('\n') : items.join('');
}

function doubtsAbout(attempt: Proven, verified: Verified): Landing | null {
  const errors = fixesOf(attempt).flatMap(({ finding }) => doubtAbout(finding, verified) ?? []);
  return errors.length > 0 ? { errors } : null;
}
