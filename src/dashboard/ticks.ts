import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../errors.ts';
import { renderMapFiles, ticksIn } from '../report/map-files.ts';
import { writeReportFiles } from '../report/report-folder.ts';
import type { StoredMap } from '../store/maps.ts';
import type { Store } from '../store/store.ts';
import { readUserFile } from '../text/read-user-file.ts';

const MOST_MEGABYTES = 32;

function isLatest(store: Store, { result }: StoredMap): boolean {
  return store.maps.latestOn(result.target.branch)?.result.run === result.run;
}

/** The stored ticks, and over them the boxes of the latest map.md, which a person may have edited. */
export function currentTicks(store: Store, map: StoredMap): string[] {
  const file = join(map.folder, 'map.md');
  const text = isLatest(store, map) && existsSync(file) ? readUserFile(file, 'The map', MOST_MEGABYTES) : '';
  const boxes = ticksIn(map.result, text);
  const stored = new Set(store.maps.ticked(map.result));
  return map.result.files.map(({ path }) => path).filter((path) => boxes.get(path) ?? stored.has(path));
}

export function tick(store: Store, run: string, path: string, ticked: boolean): void {
  const map = store.maps.ofRun(run);
  const file = map?.result.files.find((each) => each.path === path);
  if (!map || !file) throw new MusterError(`${run} is no map with that file. Load the page again.`);
  const { branch } = map.result.target;
  const latest = store.maps.latestOn(branch) ?? map;
  const before = new Set(currentTicks(store, latest));
  store.transaction(() => {
    for (const each of latest.result.files) store.maps.setTick(branch, each, before.has(each.path));
    store.maps.setTick(branch, file, ticked);
  });
  if (existsSync(latest.folder))
    writeReportFiles(latest.folder, renderMapFiles(latest.result, store.maps.ticked(latest.result)));
}
