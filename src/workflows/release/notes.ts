import type { Repository } from '../../git/repository.ts';
import { safeLine } from '../../github/safe-text.ts';
import { blocks, bullets, section } from '../../report/markdown.ts';
import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { maskSecrets } from '../../text/secrets.ts';
import type { ReleasePlan } from './plan-release.ts';

export const SECTIONS = ['Breaking', 'Added', 'Changed', 'Fixed', 'Security'] as const;

export interface Commit {
  id: string;
  subject: string;
  body: string;
  breaking: boolean;
}

export interface Entry {
  section: (typeof SECTIONS)[number];
  text: string;
  commits: string[];
}

const MOST_COMMITS = 300;
const CONVENTIONAL = /^(\w+)(?:\([^)]*\))?(!?): +/;

/** The release's commits without merges, oldest first. Of very many, the newest and all that say they break something. */
export function commitsOf(repo: Repository, { since, commit }: ReleasePlan): { commits: Commit[]; omitted: number } {
  const format = ['-z', '--format=%H%n%s%n%b', '--encoding=UTF-8', '--no-show-signature', '--no-merges', '--reverse'];
  const records = repo.git(['log', ...format, since ? `refs/tags/${since}..${commit}` : commit, '--']).split('\0');
  const all = records.filter(Boolean).map((record) => {
    const [id = '', subject = '', ...lines] = record.split('\n');
    const body = lines.join('\n').trim();
    return {
      id,
      subject,
      body,
      breaking: CONVENTIONAL.exec(subject)?.[2] === '!' || /^BREAKING[ -]CHANGE:/m.test(body),
    };
  });
  const commits = all
    .filter(({ breaking }, at) => breaking || at >= all.length - MOST_COMMITS)
    .map((each) => ({ ...each, subject: maskSecrets(each.subject), body: clip(maskSecrets(each.body), 400) }));
  return { commits, omitted: all.length - commits.length };
}

/** An entry for a commit, from its subject alone. */
export function entryOf({ id, subject, breaking }: Commit): Entry {
  const word = CONVENTIONAL.exec(subject)?.[1] ?? subject;
  const kind = /^(feat|add(s|ed)?)\b/i.test(word) ? 'Added' : /^fix(e[sd])?\b/i.test(word) ? 'Fixed' : 'Changed';
  return { section: breaking ? 'Breaking' : kind, text: subject.replace(CONVENTIONAL, ''), commits: [id] };
}

export function renderNotes(entries: readonly Entry[], omitted: number): string {
  const line = ({ text, commits }: Entry): string =>
    `${safeLine(text, 500)} (${commits.map((id) => id.slice(0, 10)).join(', ')})`;
  const sections = SECTIONS.map((title) =>
    section(title, bullets(entries.filter((entry) => entry.section === title).map(line))),
  );
  const rest = omitted > 0 ? `These notes leave out ${count(omitted, 'earlier commit')}.` : '';
  return `${blocks(...sections, rest) || 'No changes but merges.'}\n`;
}
