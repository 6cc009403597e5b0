import { readLinked } from '../git/read-linked.ts';
import type { Repository } from '../git/repository.ts';
import { count, listSome } from '../text/count.ts';
import { decodeUserText } from '../text/decode.ts';
import { oneLine } from '../text/printable.ts';
import type { ContextSource } from './standards-budget.ts';

const MOST_FILES = 5000;
const MOST_MEGABYTES = 4;
const MOST_MEGABYTES_IN_ALL = 64;
/** A folder of documents holds pictures too, which nobody expects a reviewer to read. */
const DOCUMENT = /(\.(mdx?|mdc|txt|rst|adoc|json|ya?ml)|rules)$/i;
const CAUSES = {
  large: `over ${MOST_MEGABYTES} MB. Split out the part that reviewers need`,
  binary: 'not text, or in mixed encodings. Save as plain text in UTF-8',
  many: `past ${count(MOST_FILES, 'file')} or ${MOST_MEGABYTES_IN_ALL} MB of standards in all. Name fewer in review.references`,
};

/** Reads one review's standards within their limits, and remembers what it had to leave. */
export class StandardsReader {
  private filesLeft = MOST_FILES;
  private bytesLeft = MOST_MEGABYTES_IN_ALL * 2 ** 20;
  private readonly unread = new Map<string, keyof typeof CAUSES>();

  constructor(private readonly repo: Repository) {}

  files(revision: string): string[] {
    return [...this.repo.listFiles(revision).keys()];
  }

  /** Text files as sources for the whole repository, titled by path. Symlinks are followed. */
  read(revision: string, paths: readonly string[], kind: ContextSource['kind'] = 'standard'): ContextSource[] {
    const asked = paths.slice(0, this.filesLeft);
    this.filesLeft -= asked.length;
    for (const path of paths.slice(asked.length)) this.unread.set(path, 'many');
    const files = readLinked(this.repo, revision, asked, (path, size) => this.admit(path, size));
    return [...files].flatMap(([title, bytes]) => {
      const text = decodeUserText(bytes);
      if (text === null && DOCUMENT.test(title)) this.unread.set(title, 'binary');
      return text === null ? [] : [{ title, folder: '', kind, text: text.trim() }];
    });
  }

  /** Whether a warning already tells of this file. */
  hasLeft(path: string): boolean {
    return this.unread.has(path);
  }

  warnings(): string[] {
    return Object.entries(CAUSES).flatMap(([key, cause]) => {
      const paths = [...this.unread].filter(([, why]) => why === key).map(([path]) => path);
      return paths.length > 0 ? [`Left out of the standards: ${oneLine(listSome(paths, 3))}, as ${cause}.`] : [];
    });
  }

  private admit(path: string, size: number): boolean {
    if (size > MOST_MEGABYTES * 2 ** 20) {
      if (DOCUMENT.test(path)) this.unread.set(path, 'large');
      return false;
    }
    if (size > this.bytesLeft) {
      this.unread.set(path, 'many');
      return false;
    }
    this.bytesLeft -= size;
    return true;
  }
}
