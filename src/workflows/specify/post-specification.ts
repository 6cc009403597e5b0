import { accountOf } from '../../github/account.ts';
import type { GitHub } from '../../github/client.ts';
import { createIssue, listIssues } from '../../github/issues.ts';
import { issueBody, type Specification } from './specification.ts';

/** Opens the issue, unless this account has already opened the one with `key`. Safe to repeat after any failure. */
export function postSpecification(
  github: GitHub,
  repository: string,
  spec: Specification,
  key: string,
): { number: number; url: string } {
  const marker = `<!-- muster:specification ${key} -->`;
  const own = listIssues(github, repository, { creator: accountOf(github) });
  // A title is plain text and notifies nobody, and the report that it comes from was masked.
  const { number, url } =
    own.find(({ body }) => body.startsWith(marker)) ??
    createIssue(github, repository, { title: spec.title, body: `${marker}\n\n${issueBody(spec)}`, labels: [] });
  return { number, url };
}
