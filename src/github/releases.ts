import { type GitHub, GitHubError } from './client.ts';
import { findOrCreate } from './find-or-create.ts';

export interface NewRelease {
  /** Already pushed, or GitHub would make it at the default branch's tip. */
  tag: string;
  commit: string;
  /** Sent as they are: mask secrets first. */
  notes: string;
  prerelease: boolean;
  latest: boolean;
}

/** The address of a tag's published release, or null. */
export function releaseUrl(github: GitHub, repository: string, tag: string): string | null {
  try {
    return github.get<{ html_url: string }>(`repos/${repository}/releases/tags/${encodeURIComponent(tag)}`).html_url;
  } catch (error) {
    if (error instanceof GitHubError && error.kind === 'not-found') return null;
    throw error;
  }
}

/** Publishes a release, or finds the one that is there, and gives its address. Safe to repeat. */
export function ensureRelease(github: GitHub, repository: string, release: NewRelease): string {
  const { tag, commit, notes, prerelease, latest } = release;
  const body = {
    tag_name: tag,
    target_commitish: commit,
    name: tag,
    body: notes,
    prerelease,
    make_latest: `${latest}`,
  };
  return findOrCreate(
    () => releaseUrl(github, repository, tag),
    () => github.write<{ html_url: string }>('POST', `repos/${repository}/releases`, body).html_url,
  );
}
