import { type GitHub, GitHubError } from '../../github/client.ts';
import { isGitHubHost } from '../../github/host.ts';
import { getIssue } from '../../github/issues.ts';
import type { Pull } from '../../github/pulls.ts';
import { parseReference } from '../../github/reference.ts';
import { sameRepository } from '../../github/remote.ts';
import { clip } from '../../text/clip.ts';
import { listSome } from '../../text/count.ts';
import { printable } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { MARKDOWN_CODE, withoutComments } from '../../text/without-comments.ts';

const MOST_ISSUES = 3;
const LONGEST_DESCRIPTION = 6000;
const LONGEST_ISSUE = 3000;

const CLOSES = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):?[ \t]+([\w.:/-]{0,200}[#/]\d+)\b/gi;

/** What a pull request says it does: its title, its description and the issues that it closes. */
export function pullRequirements(github: GitHub, pull: Pull): { requirements: string | null; warnings: string[] } {
  const { numbers, elsewhere } = linkedIssues(pull);
  const parts = [passage(pull.title, pull.body, LONGEST_DESCRIPTION)];
  const warnings: string[] = [];
  const leaveOut = (names: string[], why: string): void => {
    if (names.length > 0) warnings.push(`The requirements leave out ${listSome(names)}: ${why}`);
  };
  for (const number of numbers.slice(0, MOST_ISSUES)) {
    try {
      const { title, body } = getIssue(github, pull.repository, number);
      parts.push(passage(`Issue #${number}: ${title}`, body, LONGEST_ISSUE));
    } catch (error) {
      if (!(error instanceof GitHubError)) throw error;
      leaveOut([`#${number}`], error.kind === 'not-found' ? `${pull.repository} has no such issue.` : error.message);
    }
  }
  const rest = numbers.slice(MOST_ISSUES).map((number) => `#${number}`);
  leaveOut(rest, `only the first ${MOST_ISSUES} linked issues are read.`);
  // Anyone can write a description, and a posted review could quote an issue that only this user may read.
  leaveOut(elsewhere, `only issues of ${pull.repository} are read.`);
  return { requirements: parts.join('\n\n') || null, warnings };
}

function linkedIssues(pull: Pull): { numbers: number[]; elsewhere: string[] } {
  const numbers = new Set<number>();
  const elsewhere = new Set<string>();
  for (const [, word = ''] of withoutComments(pull.body).replace(MARKDOWN_CODE, '').matchAll(CLOSES)) {
    const link = parseReference(word, 'issues');
    if (!link) continue;
    const here = sameRepository(link.repository ?? pull.repository, pull.repository);
    if (!here || (link.host && !isGitHubHost(link.host))) elsewhere.add(word);
    else if (link.number !== pull.number) numbers.add(link.number);
  }
  return { numbers: [...numbers], elsewhere: [...elsewhere] };
}

/** Masked before it is clipped, since half a secret is no longer recognised. */
function passage(title: string, body: string, longest: number): string {
  const text = printable(`${title}\n\n${withoutComments(body)}`).replace(/\n{3,}/g, '\n\n');
  return clip(maskSecrets(text.trim()), longest);
}
