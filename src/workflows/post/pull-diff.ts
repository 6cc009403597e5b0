import { MusterError } from '../../errors.ts';
import { locateQuote } from '../../findings/anchor.ts';
import type { Finding } from '../../findings/finding.ts';
import type { ChangedFile, Hunk } from '../../git/changed-file.ts';
import { diffBlobs, diffFiles } from '../../git/diff.ts';
import type { Repository } from '../../git/repository.ts';
import type { Target } from '../../git/target-types.ts';
import type { Pull } from '../../github/pulls.ts';
import { remoteFor } from '../../github/remote.ts';
import type { DiffPlace } from '../../github/reviews.ts';
import { decodeText } from '../../text/decode.ts';

/** Where a finding's code stands in the pull request. */
export interface Spot {
  line: number;
  /** Absent when the lines are outside the diff. */
  place?: DiffPlace;
  /** Whether `place` covers the quoted lines, no more and no less, so that a suggestion may replace them. */
  exact: boolean;
}

/** The pull request's change as it is now, which may be behind or ahead of what was reviewed. */
export class PullDiff {
  readonly head: string;
  readonly files: Map<string, ChangedFile>;
  /** Whether the pull request holds all that was reviewed. */
  readonly holdsReviewed: boolean;

  constructor(
    private readonly repo: Repository,
    pull: Pull,
    private readonly target: Target,
  ) {
    this.head = pull.head.sha;
    if (repo.commitOf(this.head) === null || repo.commitOf(pull.base.sha) === null) {
      const quietly = ['--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules', '--refmap='];
      const { remote } = remoteFor(repo, pull.repository);
      repo.git(['fetch', ...quietly, '--', remote, `refs/pull/${pull.number}/head`, pull.base.sha]);
    }
    const base = repo.tryGit(['merge-base', '--', pull.base.sha, this.head]);
    if (base === null) {
      throw new MusterError(
        `This clone lacks the commit that #${pull.number} starts from: run \`git fetch --unshallow\`.`,
      );
    }
    this.files = new Map(diffFiles(repo, base, this.head).map((file) => [file.path, file]));
    const treeOf = (commit: string): string | null => repo.tryGit(['rev-parse', `${commit}^{tree}`]);
    this.holdsReviewed = repo.isAncestor(target.head, this.head) || treeOf(target.head) === treeOf(this.head);
  }

  /** Null unless the very lines that were reviewed are in the pull request. */
  spotOf(finding: Finding): Spot | null {
    const file = this.files.get(finding.path);
    const old = finding.side === 'old';
    const reviewed = old ? this.blobAt(this.target.base, file?.oldPath) : this.blobAt(finding.revision, finding.path);
    const present = old ? file?.oldBlob : this.blobAt(this.head, finding.path);
    const bytes = present ? this.repo.readBlobs([present]).get(present) : undefined;
    if (!reviewed || !present || !bytes) return null;

    const line = follow(diffBlobs(this.repo, reviewed, present), finding.line, finding.endLine);
    if (line === null) return null;
    const last = line + finding.endLine - finding.line;
    // A finding that has outlived an edit of its code has only a rough line.
    const text = decodeText(bytes);
    const quoted = locateQuote(text, finding.quote, line);
    if (!quoted || quoted.line > last || quoted.endLine < line) return null;

    // To GitHub, a text in UTF-16 is binary and has no lines.
    const place = file && !bytes.includes(0) ? placeIn(file, old ? 'LEFT' : 'RIGHT', line, last) : undefined;
    if (old && !place) return null;
    const whole = place?.line === last && (place.start_line ?? last) === line;
    const same =
      text
        .split(/\r?\n/)
        .slice(line - 1, last)
        .join('\n')
        .trim() === finding.quote.trim();
    return { line, place, exact: !old && whole && same };
  }

  /** Whether the code that was judged to fix a finding has been pushed. */
  holdsFixOf({ path, quote, line, side }: Finding): boolean {
    if (this.holdsReviewed) return true;
    if (side === 'old' || this.blobAt(this.target.head, path) !== this.blobAt(this.head, path)) return false;
    // While the quoted code stands, its fix lies elsewhere, perhaps in what is not pushed.
    return locateQuote(this.repo.readText(this.head, path) ?? '', quote, line) === null;
  }

  private blobAt(revision: string, path: string | undefined): string | undefined {
    // Git may have collected an old snapshot.
    const known = revision === this.head || this.repo.commitOf(revision) !== null;
    return known && path !== undefined ? this.repo.listFiles(revision).get(path) : undefined;
  }
}

/** Where the first of these lines lies after the hunks. Null if they changed any, or put a line between them. */
function follow(hunks: readonly Hunk[], first: number, last: number): number | null {
  let offset = 0;
  for (const hunk of hunks) {
    let line = hunk.oldStart + Number(hunk.oldCount === 0);
    for (const text of hunk.lines) {
      if (line > last) return first + offset;
      if (text[0] === '+') {
        if (line > first) return null;
        offset++;
        continue;
      }
      if (text[0] === '-') {
        if (line >= first) return null;
        offset--;
      }
      line++;
    }
  }
  return first + offset;
}

/** The part of the range that lies in its first hunk, since a comment cannot span two. On the left, its deleted lines. */
function placeIn(
  { path, hunks }: ChangedFile,
  side: DiffPlace['side'],
  first: number,
  last: number,
): DiffPlace | undefined {
  const left = side === 'LEFT';
  for (const hunk of hunks) {
    const lines = hunk.lines
      .filter((text) => text[0] !== (left ? '+' : '-'))
      .flatMap((text, at) => (left && text[0] !== '-' ? [] : [(left ? hunk.oldStart : hunk.newStart) + at]))
      .filter((line) => line >= first && line <= last);
    const [start, line] = [lines[0], lines.at(-1)];
    if (line !== undefined) return { path, line, side, ...(start !== line && { start_line: start, start_side: side }) };
  }
  return undefined;
}
