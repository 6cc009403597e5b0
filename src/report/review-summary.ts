import type { Exchange, Finding } from '../findings/finding.ts';
import { isDisputed } from '../findings/weight.ts';
import { count } from '../text/count.ts';
import { coverageSections } from './coverage-markdown.ts';
import { exchangeLine, findingBlock, findingLine } from './finding-markdown.ts';
import { blocks, bullets, inline, labelled, section, table } from './markdown.ts';
import { nextStep } from './next-step.ts';
import type { Remark, ReviewResult } from './review-result.ts';
import { byStanding, countsLine, OPEN_GROUPS, type Tally, tally } from './tally.ts';
import { gapsLine, NO_AGENT_NOTICE, verdictName, verdictReason } from './verdict-words.ts';

const CONTESTING: readonly Exchange['move'][] = ['CHALLENGE', 'DEFEND', 'WITHDRAW'];

/** `review-summary.md`. Its first lines are enough to act on; the rest is the evidence. */
export function renderReviewSummary(result: ReviewResult): string {
  const groups = tally(result);
  const requirements = result.requirements.map(({ id, text, status, evidence }) => [
    inline(`${id}: ${text}`),
    status === 'met' ? status : `**${status}**`,
    inline(evidence),
  ]);
  return blocks(
    `# Review of ${inline(result.target.label)}`,
    `**Verdict: ${verdictName(result)}.** ${verdictReason(result, groups)}`,
    result.depth === 'checks' ? NO_AGENT_NOTICE : '',
    inline(gapsLine(result)),
    `**Findings:** ${countsLine(groups)}.`,
    `**Next step:** ${nextStep(result, groups)}`,
    labelled('The change:', result.lead?.summary ?? ''),
    scopeLine(result),
    section(
      'Since the last review',
      ...byStanding(result.round, groups).map(({ title, findings }) =>
        bullets(findings.map(findingLine), `${title} (${findings.length})`),
      ),
    ),
    ...OPEN_GROUPS.map(({ key, title }) => section(title, ...groups[key].map((item) => findingBlock(item, result)))),
    section('What works well', bullets(remarkLines(result.praise))),
    section('Requirements', table(['Requirement', 'Status', 'Evidence'], requirements)),
    section('Clarifying questions', bullets(remarkLines(result.questions))),
    section('Open disagreement', ...groups.open.filter(isDisputed).map(dispute)),
    section('Refuted', ...groups.refuted.map(dispute)),
    section('Set aside', setAside(groups)),
    coverageSections(result),
  );
}

function scopeLine({ files, run, round, depth, startedAt }: ReviewResult): string {
  const reviewable = files.filter((file) => file.leftOut === undefined);
  const sum = (key: 'added' | 'removed'): number => reviewable.reduce((total, file) => total + file[key], 0);
  return [
    `${count(reviewable.length, 'file')}, +${sum('added')} -${sum('removed')}`,
    depth === 'checks' ? 'built-in checks' : `${depth} review, round ${round}`,
    `run ${inline(run)}`,
    `${new Date(startedAt).toISOString().slice(0, 16).replace('T', ' ')} UTC`,
  ].join(' · ');
}

/** A remark that several reviewers made word for word is shown once. */
function remarkLines(remarks: readonly Remark[]): string[] {
  const authors = new Map<string, Set<string>>();
  for (const { text, reviewer } of remarks) {
    const line = inline(text);
    authors.set(line, (authors.get(line) ?? new Set<string>()).add(reviewer));
  }
  return [...authors].map(([line, names]) => `${line} (${inline([...names].join(', '))})`);
}

function dispute(finding: Finding): string {
  const exchanges = finding.exchanges.filter(({ move }) => CONTESTING.includes(move));
  const answered = exchanges.some(({ move }) => move !== 'CHALLENGE');
  const lines = [
    `${inline(finding.reviewers.join(', '))} reported: ${inline(finding.why)}`,
    ...exchanges.map(exchangeLine),
  ];
  if (exchanges.length > 0 && !answered) lines.push('Nobody defended it.');
  if (exchanges.length === 0 && finding.reason) lines.push(inline(finding.reason));
  return blocks(findingLine(finding), bullets(lines));
}

function setAside(groups: Tally): string {
  return bullets(
    groups.setAside.map(
      (item) => `${findingLine(item)} (${inline(item.reason ? `${item.status}: ${item.reason}` : item.status)})`,
    ),
  );
}
