import type { Sql } from './sql.ts';

export type EntryKind = 'pitfall' | 'decision';

/** Something learned, as a review or a person put it. */
export interface Lesson {
  kind: EntryKind;
  title: string;
  text: string;
  /** Files, folders or globs. None means the whole repository. */
  paths: string[];
  source: string;
}

/** A lesson on its way to the files. It is kept afterwards, so that it is never written twice. */
export interface Held extends Lesson {
  key: string;
  /** Null for one that any branch may write. */
  branch: string | null;
  /** The finding that it stands or falls with. */
  finding?: string;
  /** A person asked for it, so it is written even if they once deleted its like. */
  asked?: boolean;
  /** Set once it has left for the files. `line` is absent when they said as much already. */
  written?: { line?: string };
}

export class Knowledge {
  constructor(private readonly sql: Sql) {}

  all(): Held[] {
    return this.sql.json<Held>('SELECT data FROM knowledge ORDER BY rowid');
  }

  get(key: string): Held | undefined {
    return this.sql.json<Held>('SELECT data FROM knowledge WHERE key = ?', key)[0];
  }

  save(held: Held): void {
    const text = 'INSERT INTO knowledge VALUES (?, ?) ON CONFLICT DO UPDATE SET data = excluded.data';
    this.sql.run(text, held.key, JSON.stringify(held));
  }
}
