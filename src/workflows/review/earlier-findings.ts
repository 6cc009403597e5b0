import { locateQuote } from '../../findings/anchor.ts';
import type { Finding } from '../../findings/finding.ts';
import type { Earlier } from '../../findings/track.ts';
import type { ChangedFile } from '../../git/changed-file.ts';
import { diffFiles } from '../../git/diff.ts';
import type { Repository } from '../../git/repository.ts';
import { workingTree } from '../../git/snapshot.ts';
import type { Target } from '../../git/target-types.ts';
import { maskSecrets } from '../../text/secrets.ts';

/** The branch's stored findings, each followed to where its code stands in this target. */
export function followFindings(repo: Repository, target: Target, findings: readonly Finding[]): Earlier[] {
  if (findings.length === 0) return [];
  const files = repo.listFiles(target.head);
  const newest = repo.listFiles(newestState(repo, target));
  const changesSince = new Map<string, ChangedFile[]>();
  for (const { revision } of findings) {
    if (changesSince.has(revision)) continue;
    // A revision that git has collected can say nothing about what moved.
    const known = revision !== target.head && repo.commitOf(revision) !== null;
    changesSince.set(revision, known ? diffFiles(repo, revision, target.head) : []);
  }
  const inPlay = [...findings.map(({ path }) => path), ...[...changesSince.values()].flat().map(({ path }) => path)];
  const texts = repo.readTexts(target.head, new Set(inPlay));

  // Like code that the base brought is not this code, moved.
  const isOwnWork = ({ path, newBlob }: ChangedFile): boolean =>
    target.kind !== 'branch' || repo.listFiles(target.base).get(path) !== newBlob;

  return findings.map((stored) => {
    const changes = changesSince.get(stored.revision) ?? [];
    const finding = asDecided(repo, stored);
    const own = changes.find(({ oldPath, status }) => oldPath === finding.path && status !== 'added');
    const path = own?.path ?? finding.path;
    if (files.get(path) !== newest.get(path)) return { finding, code: 'unseen', touched: false };
    const touched = own !== undefined || changes.some((change) => change.oldPath === finding.cause?.path);
    const cause = finding.cause && {
      ...finding.cause,
      path: changes.find(({ oldPath }) => oldPath === finding.cause?.path)?.path ?? finding.cause.path,
    };
    const here = { ...finding, path, cause, revision: target.head };
    if (finding.side === 'old') return { finding: here, code: 'same', touched };
    const near = own ? shifted(finding.line, own) : finding.line;
    const elsewhere =
      own && finding.status !== 'fixed'
        ? changes.filter((other) => other !== own && other.added > 0 && isOwnWork(other))
        : [];
    for (const candidate of [{ path, hunks: null }, ...elsewhere]) {
      const found = locateQuote(texts.get(candidate.path) ?? '', finding.quote, near);
      // In another file, only lines that were added since can be the same code, moved.
      const moved = candidate.hunks?.some(
        ({ newStart, newCount }) => found && found.line >= newStart && found.line < newStart + newCount,
      );
      if (!found || moved === false) continue;
      const place = { path: candidate.path, line: found.line, endLine: found.line + finding.endLine - finding.line };
      return { finding: { ...here, ...place }, code: 'same', touched };
    }
    // Its code was edited before an earlier round, unless its quote was never there.
    if (!own) return { finding, code: finding.status === 'unverified' ? 'same' : 'edited', touched };
    const followed = { ...here, line: near, endLine: near };
    return { finding: followed, code: own.status === 'deleted' ? 'deleted' : 'edited', touched };
  });
}

/** A decision is about the code that stood there when it was made, which may no longer have been the quoted code. */
function asDecided(repo: Repository, finding: Finding): Finding {
  const { decidedOn, revision, path, line, side, quote } = finding;
  if (decidedOn !== revision || side === 'old' || repo.commitOf(revision) === null) return finding;
  const text = repo.readText(revision, path) ?? '';
  if (locateQuote(text, quote, line)) return finding;
  const lines = text.split('\n');
  const hasWords = (each: string): boolean => /[\p{L}\p{N}]/u.test(each);
  const below = lines.findIndex((each, at) => at >= line - 1 && hasWords(each));
  const at = below < 0 ? lines.findLastIndex(hasWords) : below;
  return at < 0 ? finding : { ...finding, line: at + 1, endLine: at + 1, quote: maskSecrets(lines[at] ?? '') };
}

/** The index or an older commit may lack a fix, or the defect. Only the newest state can settle a finding. */
function newestState(repo: Repository, target: Target): string {
  if (target.kind === 'branch' || target.kind === 'uncommitted' || target.kind === 'unstaged') return target.head;
  if (target.branch === repo.currentBranch()) return workingTree(repo);
  return repo.commitOf(`refs/heads/${target.branch}`) ?? target.head;
}

/** Where a line of the old file lies in the new one. */
function shifted(line: number, { hunks }: ChangedFile): number {
  let offset = 0;
  for (const hunk of hunks) {
    if (line < hunk.oldStart) break;
    if (line < hunk.oldStart + hunk.oldCount) {
      let [before, after] = [hunk.oldStart, hunk.newStart];
      for (const text of hunk.lines) {
        if (text[0] !== '+' && before++ === line) break;
        if (text[0] !== '-') after++;
      }
      return Math.max(1, after);
    }
    offset += hunk.newCount - hunk.oldCount;
  }
  return Math.max(1, line + offset);
}
