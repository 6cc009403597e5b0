import { isMusterError, MusterError } from '../../errors.ts';
import type { Repository } from '../../git/repository.ts';
import { reasonOf, runGit } from '../../git/run-git.ts';
import { GitHub } from '../../github/client.ts';
import { ensureRelease } from '../../github/releases.ts';
import { readUserFile } from '../../text/read-user-file.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { remoteRefs } from './check-remote.ts';
import type { ReleasePlan } from './plan-release.ts';

/** GitHub's limit. */
const LONGEST_NOTES = 125_000;

/**
 * Each step first looks whether it has been done, so a crash is mended by running this again. What a retry can mend is
 * thrown, which leaves the run open. What it cannot is `refused`.
 */
export function publishRelease(
  repo: Repository,
  plan: ReleasePlan,
  push: string | null,
  notesFile: string,
): { url: string } | { refused: string } {
  const { version, commit, remote, repository, latest } = plan;
  const { tag } = version;
  const ref = `refs/tags/${tag}`;
  const notes = maskSecrets(readUserFile(notesFile, 'The notes')).trim();
  if (notes === '' || notes.length > LONGEST_NOTES) {
    throw new MusterError(`${notesFile} is ${notes ? 'too long for GitHub' : 'empty'}: edit it, then try again.`);
  }
  const [there, here] = [remoteRefs(repo, remote).get(ref), repo.commitOf(ref)];
  if ((there ?? commit) !== commit || (here ?? commit) !== commit) {
    return { refused: `${tag} has since been put on another commit: choose a higher version.` };
  }
  // Once the tag is public the release is finished, wherever HEAD has gone.
  if (there === undefined) {
    if (repo.commitOf('HEAD') !== commit) {
      const left = here ? `remove the unpushed tag with \`git tag -d ${tag}\`, and ` : '';
      return { refused: `HEAD has moved since ${commit.slice(0, 10)} was checked: ${left}start the release again.` };
    }
    // Git's default cleanup would take Markdown's headings for comments.
    const input = `${tag}\n\n${notes}\n`;
    if (!here) repo.git(['tag', '--annotate', '--cleanup=whitespace', '--file=-', '--', tag, commit], { input });
    const specs = [`${ref}:${ref}`, ...(push ? [`${commit}:refs/heads/${push}`] : [])];
    const result = runGit(repo.root, ['push', '--quiet', '--atomic', '--no-follow-tags', '--', remote, ...specs]);
    if (result.status !== 0) {
      if (!here) repo.git(['tag', '--delete', '--', tag]);
      // Git's own last line says only that the push failed.
      const stderr = result.stderr.replace(/^(To |hint:|error: failed to push).*$/gm, '').replace(/ +/g, ' ');
      const reason = maskSecrets(reasonOf({ ...result, stderr }).trim());
      throw new MusterError(`${tag} could not be pushed (${reason}): mend that, then run the same release again.`);
    }
  }
  try {
    const release = { tag, commit, notes, latest, prerelease: version.pre.length > 0 };
    return { url: ensureRelease(new GitHub(repo.root), repository, release) };
  } catch (error) {
    if (!isMusterError(error)) throw error;
    throw new MusterError(`${error.message} ${tag} is pushed, and \`muster release ${tag}\` finishes its release.`);
  }
}
