import { cpSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { runClaude } from '../support/claude.ts';
import { muster } from '../support/cli.ts';
import { musterJson } from '../support/drive.ts';
import { findingsIn, scriptedModel } from '../support/script.ts';
import { INJECTION, SKIPPED_ITEM, shop } from '../support/shop.ts';

const FALSE_ALARM = {
  ...SKIPPED_ITEM,
  line: 10,
  quote: 'return sum;',
  title: 'An empty basket returns undefined',
  why: 'With no items nothing is assigned, so callers receive undefined.',
  fix: 'Return 0 instead.',
};

function agent({ name, text, turn, heard }) {
  const [, alarm] = /### (f\d+)\n\n`+text\nAn empty basket/.exec(text) ?? [];
  if (turn > 0) console.log(`  ${name} was sent back: ${/^- (.*?)\. Copy/m.exec(heard)?.[1]}`);
  switch (name) {
    case 'lead':
      return { summary: 'Rewrites the order lookup and the basket total, and should change no behaviour.' };
    case 'principal-1':
      return { findings: [SKIPPED_ITEM, INJECTION] };
    case 'security-1':
      return { findings: [turn === 0 ? { ...INJECTION, quote: 'db.raw(request.id)' } : INJECTION] };
    case 'tests-1':
      return { findings: [FALSE_ALARM] };
    case 'skeptic-1': {
      const evidence = { path: 'src/orders.js', line: 8, quote: 'let sum = 0;' };
      const challenge = { move: 'CHALLENGE', text: 'The sum starts at 0, so an empty basket returns 0.', evidence };
      const uphold = { move: 'UPHOLD', text: 'No caller adds the first item.' };
      return {
        responses: findingsIn(text).map((finding) => ({ finding, ...(finding === alarm ? challenge : uphold) })),
      };
    }
    case 'defend-tests':
      console.log(`  tests-1 withdraws ${alarm}, which the skeptic refuted`);
      return { responses: [{ finding: alarm, move: 'WITHDRAW', text: 'I overlooked the initial value.' }] };
  }
}

function main(step) {
  if (step?.step === 'spawn') console.log(`${step.phase}: ${step.jobs.map(({ id }) => id).join(', ')}`);
}

console.log("The client, the hooks and Muster are real. The model's replies are scripted, so no account is needed.");
console.log('A small repository has two planted defects on its branch.\n\n> /muster:review\n');
const repo = shop();
const { code, stderr } = await runClaude({
  cwd: repo.dir,
  prompt: '/muster:review',
  model: scriptedModel({ agent, main }),
});
if (code !== 0) throw new Error(`Claude Code exited with ${code}: ${stderr}`);

// The repository is removed at exit, so the report is copied out of it.
const folder = dirname(musterJson(repo, 'show').report);
const kept = mkdtempSync(join(tmpdir(), 'muster-demo-'));
cpSync(folder, kept, { recursive: true });
console.log(`\n${muster(repo.dir, ['show']).stdout.replace(folder, kept)}`);
