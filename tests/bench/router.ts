import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { muster } from '../support/cli.ts';
import { tempDir } from '../support/repo.ts';
import { atLeast, atMost } from './figures.ts';

const halfOf = (prompt) => (createHash('sha256').update(prompt).digest()[0] % 2 === 0 ? 'tuning' : 'held-out');
const merged = (intent) => (intent === 'GIT' ? 'CHAT' : intent);
const lines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** Prints no prompt, so that running it teaches nothing about the held-out half. */
export function benchRouter(file) {
  const input = readFileSync(file, 'utf8');
  const answers = lines(muster(tempDir(), ['route', '--json'], { input }).stdout);
  const all = lines(input).map(({ prompt, intent }, at) => ({
    half: halfOf(prompt),
    label: merged(intent),
    ...answers[at],
  }));
  for (const half of ['tuning', 'held-out']) {
    const cases = all.filter((each) => each.half === half);
    const right = cases.filter(({ label, intent }) => label === merged(intent));
    const light = cases.filter(({ label }) => label === 'CHAT' || label === 'EXPLORE');
    const heavy = light.filter(({ depth }) => depth === 'ORCHESTRATED');
    atLeast(`${half}: intents right, ${right.length} of ${cases.length}`, right.length / cases.length, 0.8);
    atMost(`${half}: light ones ORCHESTRATED, ${heavy.length} of ${light.length}`, heavy.length / light.length, 0.01);
  }
}
