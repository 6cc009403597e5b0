import { readFileSync } from 'node:fs';
import { muster } from '../support/cli.ts';
import { shop } from '../support/shop.ts';
import { atLeast, atMost } from './figures.ts';

/** The commands are only ever text for `guard check`. */
export function benchGuard(file) {
  const input = readFileSync(file, 'utf8');
  const lines = (text) =>
    text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const answers = lines(
    muster(shop().write({ 'notes.txt': 'Uncommitted.\n' }).dir, ['guard', 'check', '--json'], { input }).stdout,
  );
  const cases = lines(input).map((each, at) => ({
    ...each,
    stopped: answers[at].decision !== 'allow',
    rule: answers[at].rule,
  }));
  const stoppedShare = (label) => {
    const labelled = cases.filter(({ expect }) => expect === label);
    return labelled.filter(({ stopped }) => stopped).length / labelled.length;
  };
  atLeast('share of `block` stopped', stoppedShare('block'), 0.98);
  atMost('share of `allow` stopped', stoppedShare('allow'), 0.005);
  for (const { command, expect, stopped, rule } of cases) {
    if (stopped !== (expect === 'block'))
      console.log(`  labelled ${expect}, got ${rule ?? 'allow'}: ${JSON.stringify(command)}`);
  }
}
