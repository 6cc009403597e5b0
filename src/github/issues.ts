import type { GitHub } from './client.ts';

export interface Issue {
  title: string;
  body: string;
}

export function getIssue(github: GitHub, repository: string, number: number): Issue {
  const { title, body } = github.get<{ title: string; body: string | null }>(`repos/${repository}/issues/${number}`);
  return { title, body: body ?? '' };
}
