import type { Store } from '../../store/store.ts';
import type { Definition } from '../definition.ts';
import { guessOutline } from '../guess-outline.ts';
import { outline } from '../outline.ts';
import type { ChangedSource } from './changed-source.ts';

/** Raise it when outlines change, so that the cache is not used. */
const VERSION = 1;

/** Outlines by blob id: from memory, then from the store, and only then from the text. */
export class Outlines {
  private readonly known = new Map<string, Definition[]>();
  private readonly unsaved = new Map<string, Map<string, Definition[]>>();

  constructor(private readonly store: Store) {}

  /** Without `parse`, it goes by layout, which is many times faster and nearly as good. */
  of({ file, language, text }: ChangedSource, parse: boolean): Definition[] {
    const blob = file.newBlob ?? '';
    const kind = `outline ${VERSION} ${parse ? 'parsed' : 'guessed'} ${file.path.split(/[./]/).at(-1)}`;
    const key = `${kind} ${blob}`;
    let definitions = this.known.get(key) ?? this.store.blobFacts.get<Definition[]>(kind, [blob]).get(blob);
    if (!definitions) {
      definitions = parse ? outline(file.path, text) : guessOutline(language, text);
      this.unsaved.set(kind, (this.unsaved.get(kind) ?? new Map<string, Definition[]>()).set(blob, definitions));
    }
    this.known.set(key, definitions);
    return definitions;
  }

  save(): void {
    for (const [kind, outlines] of this.unsaved) this.store.blobFacts.set(kind, outlines);
    this.unsaved.clear();
  }
}
