import type { FileEntry } from '../git/changed-file.ts';
import type { MapResult } from '../report/map-result.ts';
import type { Sql } from './sql.ts';

export interface StoredMap {
  folder: string;
  result: MapResult;
}

export class Maps {
  constructor(private readonly sql: Sql) {}

  save(map: StoredMap): void {
    this.sql.insert('maps', { run: map.result.run, branch: map.result.target.branch, data: JSON.stringify(map) });
  }

  ofRun(run: string): StoredMap | undefined {
    return this.sql.json<StoredMap>('SELECT data FROM maps WHERE run = ?', run)[0];
  }

  latestOn(branch: string): StoredMap | undefined {
    return this.sql.json<StoredMap>('SELECT data FROM maps WHERE branch = ? ORDER BY rowid DESC LIMIT 1', branch)[0];
  }

  setTick(branch: string, file: FileEntry, ticked: boolean): void {
    const key = [branch, file.path, stateOf(file)];
    if (ticked) this.sql.run('INSERT OR IGNORE INTO ticks VALUES (?, ?, ?)', ...key);
    else this.sql.run('DELETE FROM ticks WHERE branch = ? AND path = ? AND state = ?', ...key);
  }

  /** The paths that were ticked with the content that this map shows. */
  ticked({ target, files }: MapResult): string[] {
    const rows = this.sql.all<{ path: string; state: string }>('SELECT * FROM ticks WHERE branch = ?', target.branch);
    const ticks = new Set(rows.map(({ path, state }) => `${state} ${path}`));
    return files.filter((file) => ticks.has(`${stateOf(file)} ${file.path}`)).map(({ path }) => path);
  }
}

function stateOf({ newBlob, modeChange }: FileEntry): string {
  return `${newBlob ?? 'deleted'}${modeChange ?? ''}`;
}
