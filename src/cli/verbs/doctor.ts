import { explainFailure } from '../../store/explain-failure.ts';
import { printable } from '../../text/printable.ts';
import type { Verb } from '../call.ts';
import { REPOSITORY_CHECKS } from '../doctor/repository-checks.ts';
import { TOOL_CHECKS } from '../doctor/tool-checks.ts';

export const doctor: Verb = {
  name: 'doctor',
  description: 'check what Muster needs, and give the fix for what is wrong',
  run(call) {
    const all = Object.entries({ ...TOOL_CHECKS, ...REPOSITORY_CHECKS }).map(([name, check]) => {
      try {
        const found = check(call);
        return typeof found === 'string'
          ? { name, status: 'ok', detail: found }
          : { name, status: 'warn', detail: found.warning };
      } catch (error) {
        return { name, status: 'fail', detail: explainFailure(error) };
      }
    });
    // Outside a repository, several checks fail for that one reason.
    const checks = all.filter(
      ({ status, detail }, index) => status !== 'fail' || all.findIndex((other) => other.detail === detail) === index,
    );
    const ok = checks.every(({ status }) => status !== 'fail');
    call.print({ ok, checks }, () =>
      checks
        .map(({ name, status, detail }) => `${status.padEnd(5)} ${name.padEnd(11)} ${printable(detail)}`)
        .join('\n'),
    );
    return ok ? 0 : 1;
  },
};
