import type { GitHub } from './client.ts';

export interface Issue {
  title: string;
  body: string;
}

export function getIssue(github: GitHub, repository: string, number: number): Issue {
  const { title, body } = github.get<{ title: string; body: string | null }>(`repos/${repository}/issues/${number}`);
  return { title, body: body ?? '' };
}

export interface ListedIssue extends Issue {
  number: number;
  open: boolean;
  labels: string[];
  url: string;
}

interface RawIssue {
  number: number;
  title: string;
  body: string | null;
  state: string;
  labels: { name: string }[];
  html_url: string;
  pull_request?: object;
}

function listed({ number, title, body, state, labels, html_url }: RawIssue): ListedIssue {
  return {
    number,
    title,
    body: body ?? '',
    open: state === 'open',
    labels: labels.map(({ name }) => name),
    url: html_url,
  };
}

/** Open and closed, without the pull requests that GitHub lists among them. */
export function listIssues(
  github: GitHub,
  repository: string,
  filter: { labels: string } | { creator: string },
): ListedIssue[] {
  return github
    .list<RawIssue>(`repos/${repository}/issues?${new URLSearchParams({ state: 'all', ...filter })}`)
    .filter(({ pull_request }) => !pull_request)
    .map(listed);
}

/** GitHub silently drops the labels of an account that may not push. */
export function createIssue(github: GitHub, repository: string, issue: Issue & { labels: string[] }): ListedIssue {
  return listed(github.write<RawIssue>('POST', `repos/${repository}/issues`, issue));
}

export function setIssueBody(github: GitHub, repository: string, number: number, body: string): void {
  github.write('PATCH', `repos/${repository}/issues/${number}`, { body });
}
