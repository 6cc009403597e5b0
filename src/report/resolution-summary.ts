import type { Finding } from '../findings/finding.ts';
import { clip } from '../text/clip.ts';
import { count, listSome } from '../text/count.ts';
import { oneLine } from '../text/printable.ts';
import { maskSecrets } from '../text/secrets.ts';
import { pathLine } from './finding-words.ts';
import { blocks, bullets, code, codeBlock, inline, labelled, section, table } from './markdown.ts';
import { isFix, type Landed, type Opinion, type ResolutionResult, type Settlement } from './resolution-result.ts';

export const RESOLUTION_FILE = 'resolution-summary.md';

const NO_GATES = 'No gates were found, so nothing was validated by running it. Name them under [gates] in the config.';
const MOST_LISTED = 10;

const WORDS: Record<Settlement['decision'], string> = {
  'standard-fix': 'fixed',
  'careful-fix': 'fixed',
  'false-positive': 'false positive',
  deferred: 'deferred',
  blocked: 'blocked',
  failed: 'not fixed',
  skipped: 'skipped',
};

/** resolution-summary.md. */
export function resolutionSummary(result: ResolutionResult): string {
  const { run, branch, checkpoint, settlements, waiting, landed, gates, remaining } = result;
  const unfinished = `**This run has not ended.** Only what is listed under "Changes" is verified. Any other edit since checkpoint ${checkpoint} is not. \`muster next ${run}\` goes on with it.`;
  const named = (finding: Finding): string => `${finding.id} ${inline(finding.title)} (${code(pathLine(finding))})`;
  const text = blocks(
    `# Resolution of ${code(branch)}`,
    waiting.length > 0 ? unfinished : '',
    `${headline(result)} Run ${run}; \`muster checkpoint restore ${checkpoint}\` brings back the files as they were before it.`,
    bullets(notices(result).map(inline)),
    section(
      'Changes',
      table(
        ['Commit', 'Subject', 'Findings', 'Files'],
        landed.map(({ commit, subject, findings, files }) => [
          commit ? code(commit.slice(0, 7)) : 'uncommitted',
          inline(subject),
          findings.join(', '),
          files.map(code).join(', '),
        ]),
      ),
    ),
    section('Decisions', ...settlements.map(decisionText)),
    section(
      'Gates',
      bullets(gates.before.map(inline), 'Before any edit'),
      bullets(gates.after.map(inline), 'With the changes'),
    ),
    section('What remains', bullets([...remaining, ...waiting].map(named)), result.next),
  );
  return `${maskSecrets(text)}\n`;
}

/** The same in a few lines, for a terminal or a conversation. */
export function resolutionText(result: ResolutionResult): string {
  const lines = result.settlements.map(({ finding, decision, reason, errors, patch }) => {
    const kept = errors && patch ? ` The try is kept as ${patch}.` : '';
    const why = isFix({ decision }) ? '' : `. ${clip(oneLine(reason), 200)}${kept}`;
    return `  ${finding.id} ${WORDS[decision]}: ${clip(oneLine(finding.title), 80)}${why}`;
  });
  const more = lines.length > MOST_LISTED ? [`  and ${lines.length - MOST_LISTED} more`] : [];
  const all = [headline(result), ...lines.slice(0, MOST_LISTED), ...more, ...notices(result).map(oneLine), result.next];
  return maskSecrets(all.join('\n'));
}

function headline({ settlements, waiting, landed }: ResolutionResult): string {
  const counts = [...new Set(Object.values(WORDS))].flatMap((word) => {
    const amount = settlements.filter(({ decision }) => WORDS[decision] === word).length;
    return amount === 0 ? [] : word === 'false positive' ? count(amount, word) : `${amount} ${word}`;
  });
  if (waiting.length > 0) counts.push(`${waiting.length} waiting`);
  const commits = landed.filter(({ commit }) => commit).length;
  const made = commits > 0 ? `${count(commits, 'commit')} made.` : 'Nothing was committed.';
  return `${count(settlements.length + waiting.length, 'finding')}: ${counts.join(', ')}. ${made}`;
}

function notices({ landed, strays, gates, notes, checkpoint }: ResolutionResult): string[] {
  const loose = landed.filter((change): change is Landed & { uncommitted: string } => change.uncommitted !== undefined);
  const reasons = [...new Set(loose.map(({ uncommitted }) => uncommitted))];
  return [
    loose.length > 0 &&
      `Verified changes were left uncommitted, because ${listSome(reasons)}. Checkpoint ${checkpoint} has your files from before.`,
    strays.length > 0 &&
      `Changed during the run in no agent's scope, and so neither verified, undone nor committed: ${listSome(strays, MOST_LISTED)}. Any gate that ran since then ran with them.`,
    gates.before.length === 0 && NO_GATES,
    ...notes,
  ].filter((line) => line !== false);
}

function decisionText(settlement: Settlement): string {
  const { finding, decision, verifier, tests = [], errors = [], patch } = settlement;
  const kind = isFix(settlement) ? ` (${decision.replace('-', ' ')})` : '';
  return blocks(
    `### ${finding.id} ${WORDS[decision]}${kind}: ${inline(finding.title)}`,
    `${code(pathLine(finding))}, ${finding.severity}`,
    opinionText('Why:', settlement),
    verifier ? opinionText('Verifier:', verifier) : '',
    tests.length > 0 ? `**Fails without the fix, passes with it:** ${tests.map(code).join(', ')}` : '',
    errors.length > 1 || errors[0]?.includes('\n') ? codeBlock(errors.join('\n\n'), 'text') : '',
    patch ? `The edits that were undone are in ${code(patch)}, beside this file.` : '',
  );
}

function opinionText(label: string, { reason, evidence }: Opinion): string {
  return blocks(labelled(label, reason), ...(evidence ? [code(pathLine(evidence)), codeBlock(evidence.quote)] : []));
}
