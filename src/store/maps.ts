import type { FileEntry } from '../git/changed-file.ts';
import type { MapResult } from '../report/map-result.ts';
import type { Sql } from './sql.ts';

export interface StoredMap {
  folder: string;
  result: MapResult;
}

/** A file that a person has read, with the content that it had. */
export interface Tick {
  path: string;
  state: string;
}

export class Maps {
  constructor(private readonly sql: Sql) {}

  save(map: StoredMap): void {
    this.sql.insert('maps', { run: map.result.run, branch: map.result.target.branch, data: JSON.stringify(map) });
    this.sql.changed('runs', map.result.run);
  }

  ofRun(run: string): StoredMap | undefined {
    return this.sql.json<StoredMap>('SELECT data FROM maps WHERE run = ?', run)[0];
  }

  latestOn(branch: string): StoredMap | undefined {
    return this.sql.json<StoredMap>('SELECT data FROM maps WHERE branch = ? ORDER BY rowid DESC LIMIT 1', branch)[0];
  }

  /** The runs that mapped the branch, newest first. */
  runsOn(branch: string): string[] {
    return this.sql.json<string>('SELECT json_quote(run) FROM maps WHERE branch = ? ORDER BY rowid DESC', branch);
  }

  setTick(branch: string, file: FileEntry, ticked: boolean): void {
    const key = [branch, file.path, stateOf(file)];
    const text = ticked
      ? 'INSERT OR IGNORE INTO ticks VALUES (?, ?, ?)'
      : 'DELETE FROM ticks WHERE branch = ? AND path = ? AND state = ?';
    if (this.sql.run(text, ...key) > 0) this.sql.changed('ticks', branch);
  }

  ticksOn(branch: string): Tick[] {
    return this.sql.all<Tick>('SELECT path, state FROM ticks WHERE branch = ? ORDER BY path, state', branch);
  }

  /** The paths that were ticked with the content that this map shows. */
  ticked({ target, files }: MapResult): string[] {
    const ticks = new Set(this.ticksOn(target.branch).map(({ path, state }) => `${state} ${path}`));
    return files.filter((file) => ticks.has(`${stateOf(file)} ${file.path}`)).map(({ path }) => path);
  }
}

function stateOf({ newBlob, modeChange }: FileEntry): string {
  return `${newBlob ?? 'deleted'}${modeChange ?? ''}`;
}
