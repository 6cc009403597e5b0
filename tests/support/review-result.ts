import { verdictOf } from '../../src/findings/verdict.ts';
import { rank } from '../../src/findings/weight.ts';

/** A blocking, high finding by one reviewer, with whatever differs from that. */
export function finding(changes = {}) {
  const { claims = [], reviewers = ['principal-1'], ...rest } = changes;
  const own = {
    id: 'f1',
    path: 'src/pay.ts',
    line: 12,
    endLine: rest.line ?? 12,
    side: 'new',
    quote: 'const order = await db.query(`SELECT * FROM orders WHERE id = ${id}`);',
    severity: 'high',
    confidence: 90,
    title: 'SQL injection through the order id',
    why: '`id` comes from the URL unchecked, so `1 OR 1=1` refunds every order.',
    fix: 'Pass `id` as a bound parameter.',
    class: 'blocking',
    status: 'open',
    standing: 'new',
    exchanges: [],
    firstRun: 'r7',
    revision: 'b'.repeat(40),
    ...rest,
  };
  return {
    ...own,
    reviewers,
    claims: reviewers.map((reviewer, at) => ({ ...own, reviewer, anchored: true, ...claims[at] })),
  };
}

export function file(path, changes = {}) {
  const blobs = { oldBlob: 'c'.repeat(40), newBlob: 'd'.repeat(40) };
  return { path, oldPath: path, status: 'modified', kind: 'file', ...blobs, added: 40, removed: 6, ...changes };
}

export function reviewer(name, changes = {}) {
  const focus = name.replace(/-\d+$/, '');
  const files = ['src/pay.ts'];
  return { name, focus, checklists: [focus], model: 'opus', assigned: files, examined: files, ...changes };
}

/** A clean first review, with whatever differs from that. Its ranking and verdict are computed. */
export function reviewResult(changes = {}) {
  const [base, head] = ['a'.repeat(40), 'b'.repeat(40)];
  const label = 'feature/refunds against main';
  const result = {
    run: 'r7',
    startedAt: Date.UTC(2026, 2, 4, 9, 5),
    target: {
      kind: 'branch',
      label,
      branch: 'feature/refunds',
      base,
      head,
      commit: head,
      trusted: base,
      paths: [],
    },
    depth: 'standard',
    round: 1,
    files: [file('src/pay.ts')],
    alreadyReviewed: [],
    unexamined: [],
    failed: [],
    lead: null,
    reviewers: ['principal-1', 'principal-2', 'security-1'].map((name) => reviewer(name)),
    findings: [],
    requirements: [],
    questions: [],
    praise: [],
    context: { standards: '', background: '', omitted: [] },
    warnings: [],
    ...changes,
  };
  const incomplete = result.failed.length + result.unexamined.length > 0;
  return { verdict: verdictOf({ ...result, incomplete }), ...result, findings: rank(result.findings) };
}

/** A second round with something for every section of the report. */
export function busyResult() {
  const evidence = { path: 'src/routes.ts', line: 8, endLine: 8, side: 'new', quote: 'router.use(requireAdmin);' };
  return reviewResult({
    round: 2,
    files: [file('src/pay.ts'), file('src/mail.ts'), file('package-lock.json', { leftOut: 'lockfile' })],
    alreadyReviewed: ['src/routes.ts'],
    unexamined: ['src/mail.ts'],
    failed: [{ job: 'r7.tests-1', reason: 'It timed out twice.' }],
    lead: {
      summary: 'Adds partial refunds and a receipt by email.',
      risks: ['Money moves twice on a retry.'],
      focus: [],
    },
    reviewers: [
      ...['principal-1', 'principal-2', 'security-1'].map((name) => reviewer(name)),
      reviewer('tests-1', { assigned: ['src/pay.ts', 'src/mail.ts'], examined: [] }),
    ],
    findings: [
      finding({
        severity: 'critical',
        confidence: 100,
        reviewers: ['security-1', 'principal-1', 'principal-2'],
        claims: [{}, { title: 'Order id is pasted into the query', why: 'A crafted id changes the statement.' }],
        suggestion: "const order = await db.query('SELECT * FROM orders WHERE id = $1', [id]);",
      }),
      finding({
        id: 'f2',
        line: 31,
        quote: 'await gateway.refund(order.id, amount);',
        title: 'A retry refunds twice',
        why: 'The call has no idempotency key, and the client retries on a timeout.',
        fix: 'Send the refund id as the key.',
        standing: 'returned',
        exchanges: [
          { reviewer: 'security-1', move: 'CHALLENGE', text: 'Only staff reach this route.', evidence },
          { reviewer: 'principal-1', move: 'DEFEND', text: 'The retry is automatic, whoever calls.' },
        ],
      }),
      ...[
        {
          id: 'f3',
          title: 'Cents are lost in rounding',
          class: 'should-fix',
          severity: 'medium',
          standing: 'still-open',
        },
        { id: 'f4', title: 'The name hides the unit', class: 'suggestion', severity: 'low' },
        { id: 'f5', title: 'The pool is never closed', class: 'pre-existing', severity: 'medium' },
        { id: 'f6', title: 'The receipt goes to the wrong address', status: 'unverified' },
        { id: 'f7', title: 'Negative amounts are accepted', status: 'fixed', standing: 'fixed' },
        { id: 'f8', title: 'A hunch about caching', class: 'suggestion', confidence: 40 },
        { id: 'f9', title: 'The log is noisy', status: 'dismissed', reason: 'Wanted during the rollout.' },
        {
          id: 'f10',
          title: 'Anyone can refund',
          status: 'refuted',
          exchanges: [
            { reviewer: 'security-1', move: 'CHALLENGE', text: 'The router checks the role.', evidence },
            { reviewer: 'principal-1', move: 'WITHDRAW', text: 'I missed the middleware.' },
          ],
        },
      ].map((changes, at) =>
        finding({ line: 40 + at, quote: 'settle(order);', why: 'It goes wrong.', fix: 'Put it right.', ...changes }),
      ),
    ],
    requirements: [
      { id: 'R1', text: 'Part of an order can be refunded', status: 'met', evidence: '`refund` takes an amount.' },
      { id: 'R2', text: 'Refunds are audited', status: 'unmet', evidence: 'Nothing writes to `audit_log`.' },
    ],
    questions: [{ reviewer: 'principal-2', text: 'May a refund exceed the amount captured?' }],
    praise: [{ reviewer: 'principal-1', text: 'The gateway sits behind one small interface.' }],
    context: {
      standards: '## AGENTS.md\n\nMoney is in cents.',
      background: '## Commits\n\n- Add refunds',
      omitted: ['docs/billing.md'],
    },
    warnings: ['The config key "revewers" is unknown.'],
  });
}
