import { cutPart, maskedFile } from '../../context/file-parts.ts';
import { isCode, languageOf } from '../../context/language.ts';
import { outline } from '../../context/outline.ts';
import { ChangedSource } from '../../context/related/changed-source.ts';
import type { Piece } from '../../context/shards.ts';
import { locateQuote } from '../../findings/anchor.ts';
import { classOf } from '../../findings/classify.ts';
import { CLASSES, type FindingClass, type Place } from '../../findings/finding.ts';
import type { ChangedFile, FileEntry } from '../../git/changed-file.ts';
import { diffFiles } from '../../git/diff.ts';
import type { Repository } from '../../git/repository.ts';
import type { Target } from '../../git/target-types.ts';
import { decodeText, isBinary } from '../../text/decode.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { changeSince } from './incremental.ts';

/** Where an agent says that something is. */
export interface Citation {
  path: string;
  line: number;
  quote: string;
  side?: 'new' | 'old';
}

const MAX_QUOTED_LINES = 30;

/** The pinned code of one review round, read from git only when asked for. */
export class ReviewedCode {
  private whole: Map<string, ChangedFile | undefined> | undefined;
  private readonly entries: Map<string, FileEntry>;
  private readonly changes = new Map<string, ChangedFile>();
  private readonly masked = new Map<string, ChangedFile>();
  private readonly texts = new Map<string, string | null>();

  constructor(
    private readonly repo: Repository,
    readonly target: Target,
    round: readonly FileEntry[],
  ) {
    this.entries = new Map(round.map((entry) => [entry.path, entry]));
  }

  /** What this round shows of these files. */
  changesOf(paths: readonly string[]): ChangedFile[] {
    return paths.flatMap((path) => this.roundChange(path) ?? []);
  }

  /** What a shard shows of its files, with a note on each that is only a part. */
  piecesOf(pieces: readonly Piece[]): (ChangedFile & { note?: string })[] {
    return pieces.flatMap(({ path, part }) => {
      const change = this.roundChange(path);
      if (!change || !part) return change ?? [];
      const masked = this.masked.get(path) ?? maskedFile(change);
      this.masked.set(path, masked);
      const stretch = part.columns ? `: characters ${part.columns[0] + 1} to ${part.columns[1]} of one line` : '';
      const note = `Part ${part.number} of ${part.of} of this file's diff${stretch}. Other reviewers have the rest.`;
      return { ...cutPart(masked, part), note };
    });
  }

  /** Those of the files that are code, each with its new text. */
  sourcesOf(files: readonly ChangedFile[]): ChangedSource[] {
    const code = files.filter(({ path, kind }) => kind === 'file' && isCode(languageOf(path)));
    const blobs = this.repo.readBlobs(code.flatMap(({ newBlob }) => newBlob ?? []));
    return code.map((file) => new ChangedSource(file, decodeText(blobs.get(file.newBlob ?? '') ?? Buffer.alloc(0))));
  }

  /** Mends the usual ways to misspell a path: absolute, "./", or with git's "a/" and "b/". */
  resolvePath(stated: string): string {
    const path = stated.replace(`${this.repo.root}/`, '').replace(/^\.\//, '');
    const known = (name: string): boolean => this.entries.has(name) || this.repo.listFiles(this.target.head).has(name);
    if (known(path)) return path;
    const renamed = [...this.entries.values()].find(({ oldPath }) => oldPath === path);
    return renamed?.path ?? [path.replace(/^[ab]\//, ''), path.replaceAll('\\', '/')].find(known) ?? path;
  }

  isChanged(path: string): boolean {
    return this.wholeChange(path) !== undefined;
  }

  has(path: string): boolean {
    return this.sources(path, 'new').length + this.sources(path, 'old').length > 0;
  }

  /** Finds the quote, whatever line was stated. Code that still stands is placed on the new side. */
  place(citation: Citation): Place | null {
    const path = this.resolvePath(citation.path);
    const on = (side: Place['side']): Place | null => {
      for (const source of this.sources(path, side)) {
        const found = locateQuote(source, citation.quote, citation.line);
        if (!found) continue;
        const lines = source.split('\n').slice(found.line - 1, found.endLine);
        return { path, ...found, side, quote: maskSecrets(lines.slice(0, MAX_QUOTED_LINES).join('\n')) };
      }
      return null;
    };
    const meansOld = citation.side === 'old' || (citation.side === undefined && /^\s*- /.test(citation.quote));
    const old = meansOld ? on('old') : null;
    return old && this.isDeleted(old) ? old : (on('new') ?? old ?? on('old'));
  }

  /** The graver of the finding's class in the whole change and in this round's part of it. */
  classOf(finding: Parameters<typeof classOf>[0]): FindingClass {
    const functions = (path: string): { line: number; endLine: number }[] =>
      outline(path, this.sources(path, 'new')[0] ?? '').filter(({ kind }) => kind === 'function');
    const inWhole = classOf(finding, { file: (path) => this.wholeChange(path), functions });
    const deletedSince = finding.side === 'old' || finding.cause?.side === 'old';
    if (!deletedSince) return inWhole;
    const inRound = classOf(finding, { file: (path) => this.roundChange(path), functions });
    return CLASSES.indexOf(inRound) < CLASSES.indexOf(inWhole) ? inRound : inWhole;
  }

  private isDeleted(place: Place): boolean {
    const probe = { ...place, severity: 'high', confidence: 100 } as const;
    return this.classOf(probe) === 'blocking';
  }

  private wholeChange(path: string): ChangedFile | undefined {
    const { base, head, paths } = this.target;
    this.whole ??= new Map(diffFiles(this.repo, base, head, paths).map((file) => [file.path, file]));
    // Beyond the path limits, the change may be too large to read at once.
    if (paths.length > 0 && !this.whole.has(path)) {
      const changed = this.repo.listFiles(base).get(path) !== this.repo.listFiles(head).get(path);
      this.whole.set(path, changed ? diffFiles(this.repo, base, head, [path])[0] : undefined);
    }
    return this.whole.get(path);
  }

  private roundChange(path: string): ChangedFile | undefined {
    const entry = this.entries.get(path);
    if (!entry) return undefined;
    const whole = this.wholeChange(path);
    if (whole?.oldBlob === entry.oldBlob) return whole;
    // Either an earlier round saw part of it, or a path limit hid the other end of a rename.
    const change =
      this.changes.get(path) ??
      (entry.oldBlob && entry.newBlob
        ? changeSince(this.repo, entry, entry.oldBlob)
        : diffFiles(this.repo, this.target.base, this.target.head, [path])[0]);
    if (change) this.changes.set(path, change);
    return change;
  }

  private sources(path: string, side: Place['side']): string[] {
    const entry = this.entries.get(path);
    if (entry?.kind === 'submodule') {
      const commit = side === 'new' ? entry.newBlob : entry.oldBlob;
      return commit ? [`Subproject commit ${commit}`] : [];
    }
    const { head, base } = this.target;
    const blobs =
      side === 'new'
        ? [this.repo.listFiles(head).get(path)]
        : [entry?.oldBlob, this.repo.listFiles(base).get(entry?.oldPath ?? path)];
    return [...new Set(blobs)].flatMap((blob) => (blob ? (this.text(blob) ?? []) : []));
  }

  private text(blob: string): string | null {
    if (!this.texts.has(blob)) {
      const bytes = this.repo.readBlobs([blob]).get(blob);
      this.texts.set(blob, bytes && !isBinary(bytes) ? decodeText(bytes) : null);
    }
    return this.texts.get(blob) ?? null;
  }
}
