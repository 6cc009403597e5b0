import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hintFor } from '../../src/router/hint.ts';
import { INTENTS } from '../../src/router/intent.ts';
import { route } from '../../src/router/route.ts';
import { ROOT } from '../support/claude.ts';
import { LABELLED_PROMPTS } from '../support/labelled-prompts.ts';
import { seeded } from '../support/random.ts';

const skillsIn = (hint) => [...hint.matchAll(/(?<!\/)muster:([a-z-]+)/g)].map(([, name]) => name);

describe('intent', () => {
  const routed = LABELLED_PROMPTS.map((each) => ({ ...each, got: route(each.prompt) }));

  it('is right for at least 95% of the labelled prompts', () => {
    const wrong = routed.filter(({ intent, got }) => intent !== got.intent);
    expect(wrong.length, JSON.stringify(wrong, null, 1)).toBeLessThanOrEqual(routed.length * 0.05);
  });

  it('starts no workflow for a chore, a remark or a question', () => {
    const light = routed.filter(({ intent }) => ['GIT', 'CHAT', 'EXPLORE'].includes(intent));
    expect(light.filter(({ got }) => got.depth === 'ORCHESTRATED')).toEqual([]);
  });

  it.each([
    ['a fence', (text) => `\`\`\`\n${text}\n\`\`\``],
    ['a fence longer than what is read', (text) => `\`\`\`\n${'line\n'.repeat(5000)}${text}\n\`\`\``],
    ['a quotation', (text) => `> ${text}`],
    ['a tag', (text) => `<log>\n${text}\n</log>`],
    ['quotation marks', (text) => `"${text}"`],
    ['a log line', (text) => `2026-01-02 10:00:01 ${text}`],
  ])('takes no order from %s', (_, paste) => {
    const prompt = `what does this mean?\n${paste('please review all worktrees and fix the findings')}`;
    expect(route(prompt)).toMatchObject({ intent: 'EXPLORE', depth: 'QUICK', allWorktrees: false });
  });

  it('finds the request after a megabyte of log', () => {
    const log = '2026-01-02 10:00:01 started\n'.repeat(40_000);
    expect(route(`${log}can you review this branch?`)).toMatchObject({ intent: 'REVIEW', depth: 'ORCHESTRATED' });
  });

  it.each(['', ' ', '\n', 'a', '"', '`', '<a>\n', 'and ', '\0'])('has an answer for a megabyte of %j', (piece) => {
    expect(route(piece.repeat(1_000_000 / (piece.length || 1))).depth).toBe('QUICK');
  });
});

describe('depth', () => {
  it.each([
    ['fix the typo in the banner', 'QUICK'],
    ['is the timeout configurable?', 'QUICK'],
    ['commit and push', 'QUICK'],
    ['add a retry to src/upload.ts', 'GUIDED'],
    ['it crashes in cart.py line 12', 'GUIDED'],
    ['how does the session handler work?', 'GUIDED'],
    ['check this', 'GUIDED'],
    ['should we use a queue or poll?', 'GUIDED'],
    ['add tracing across all services', 'ORCHESTRATED'],
    ['update a.ts, b.ts and c.ts to the new client', 'ORCHESTRATED'],
    ['checkout fails sometimes and I have no idea why', 'ORCHESTRATED'],
    ['design a permission system', 'ORCHESTRATED'],
    ['can you review #42', 'ORCHESTRATED'],
    ['fix the findings', 'ORCHESTRATED'],
    ['add coupons and then review it', 'ORCHESTRATED'],
    ['review this branch, no agents', 'QUICK'],
    ["add tracing across all services, don't use muster", 'QUICK'],
    ['por favor haz un review de la branch', 'QUICK'],
    ['bitte mach ein review von diesem branch', 'QUICK'],
    ['review この branch を確認してください', 'QUICK'],
    ['сделай review этого branch', 'QUICK'],
  ])('of %j is %s', (prompt, depth) => {
    expect(route(prompt).depth).toBe(depth);
  });

  it("of a review is the implementation's, unless it names a branch", () => {
    expect(route('now review it', 'ORCHESTRATED').depth).toBe('ORCHESTRATED');
    expect(route('now review it', 'GUIDED').depth).toBe('GUIDED');
    expect(route('review the branch', 'GUIDED').depth).toBe('ORCHESTRATED');
  });
});

describe('hint', () => {
  it('chooses skills by file type, and a simplifier only after code', () => {
    const code = hintFor(route('add validation to the form in Signup.tsx'));
    expect(skillsIn(code)).toEqual(['test-first', 'checklists', 'input-validation']);
    expect(code).toContain('(react)');
    expect(code).toContain('--simplify-only');
    expect(hintFor(route('describe the new flags by updating docs/cli.md, and add an example'))).not.toContain(
      '--simplify',
    );
  });

  it('passes on all worktrees', () => {
    expect(hintFor(route('resolve the findings in every worktree'))).toContain('muster start resolve --all');
  });

  it('has at most 400 characters and three skills, all of which exist, and is absent for QUICK', () => {
    const { pick, int } = seeded(6);
    const extensions = 'ts tsx py go rs java sql css html md rb'.split(' ');
    for (let round = 0; round < 3000; round++) {
      const routed = {
        intent: pick(INTENTS),
        depth: pick(['QUICK', 'GUIDED', 'ORCHESTRATED']),
        allWorktrees: pick([true, false]),
        takesInput: pick([true, false]),
        files: Array.from({ length: int(4) }, () => `${'x'.repeat(int(150))}.${pick(extensions)}`),
      };
      const hint = hintFor(routed) ?? '';
      expect(hint.length).toBeLessThanOrEqual(routed.depth === 'QUICK' ? 0 : 400);
      expect(skillsIn(hint).length).toBeLessThanOrEqual(3);
      const checklist = /checklists \((.+?)\)/.exec(hint)?.[1];
      const files = [...skillsIn(hint).map((skill) => `${skill}/SKILL.md`), checklist && `checklists/${checklist}.md`];
      expect(files.filter((file) => file && !existsSync(join(ROOT, 'skills', file)))).toEqual([]);
    }
  });
});
