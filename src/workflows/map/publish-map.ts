import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Flow } from '../../engine/flow.ts';
import { codeOf, MusterError } from '../../errors.ts';
import { renderMapFiles, ticksIn } from '../../report/map-files.ts';
import type { MapResult } from '../../report/map-result.ts';
import { claimReportFolder, writeReportFiles } from '../../report/report-folder.ts';
import type { Maps, StoredMap } from '../../store/maps.ts';
import type { Outcome } from '../../store/runs.ts';
import { count, listSome } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';

const REPORT = 'map.md';

export function publishMap(flow: Flow, map: Omit<MapResult, 'number'>): Outcome {
  const { maps } = flow.store;
  const { branch } = map.target;
  const folder = flow.once('folder', () => claimReportFolder(flow.repo.root, 'maps', branch, new Date(map.startedAt)));
  const number = flow.atomically('save', () => {
    const previous = maps.latestOn(branch);
    if (previous) takeOverTicks(maps, previous);
    const next = (previous?.result.number ?? 0) + 1;
    maps.save({ folder, result: { ...map, number: next } });
    return next;
  });
  return flow.once('files', () => {
    const result = { ...map, number };
    const ticked = maps.ticked(result);
    writeReportFiles(folder, renderMapFiles(result, ticked));
    return { verdict: null, summary: summaryOf(result, ticked.length), report: join(folder, REPORT), ok: true };
  });
}

function takeOverTicks(maps: Maps, { folder, result }: StoredMap): void {
  const path = join(folder, REPORT);
  let markdown: string;
  try {
    markdown = readFileSync(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return;
    throw new MusterError(`Cannot read the ticks in ${path} (${codeOf(error)}): make it readable, or delete it.`);
  }
  const boxes = ticksIn(result, markdown);
  for (const file of result.files) {
    const ticked = boxes.get(file.path);
    if (ticked !== undefined) maps.setTick(result.target.branch, file, ticked);
  }
}

function summaryOf({ number, target, files, sections, requirements, failed }: MapResult, ticked: number): string {
  const met = requirements.filter(({ coverage }) => coverage === 'full').length;
  const lines = [
    `Map ${number}, of ${target.label}: ${count(files.length, 'file')} in ${count(sections.length, 'section')}.`,
    `Start with: ${sections[0]?.name}`,
    ticked > 0 ? `Still ticked: ${count(ticked, 'file')}.` : '',
    requirements.length > 0 ? `Requirements fully covered: ${met} of ${requirements.length}.` : '',
    failed.length > 0 ? `Made without ${listSome(failed.map(({ job }) => job))}, which failed.` : '',
  ];
  return lines.filter(Boolean).map(oneLine).join('\n');
}
