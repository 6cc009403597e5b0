import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Workspace } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { INSTALL_ROOT } from '../install-root.ts';
import type { Saved } from './api.ts';
import { fileDiff, subjectOf } from './file-diffs.ts';
import { runView } from './run-view.ts';

/** The whole page in one text. Its policy lets nothing run or load but its own script and styles. */
export function pageHtml(saved?: Saved): string {
  const read = (path: string): string => readFileSync(join(INSTALL_ROOT, path), 'utf8').replaceAll('\r\n', '\n');
  const [script, style] = [
    read('dist/page.js').replace(/<(?=\/script|!--)/gi, '\\x3c'),
    read('src/dashboard/page/style.css'),
  ];
  const hash = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = `default-src 'none'; script-src ${hash(script)}; style-src ${hash(style)}; img-src data:; base-uri 'none'; form-action 'none'; connect-src ${saved ? "'none'" : "'self'"}`;
  const data = saved && JSON.stringify(saved).replaceAll('<', '\\u003c');
  return [
    '<!doctype html><html lang="en"><head><meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">',
    `<title>Muster</title><style>${style}</style></head><body><div id="app"></div>`,
    data ? `<script type="application/json" id="saved">${data}</script>` : '',
    `<script>${script}</script></body></html>\n`,
  ].join('\n');
}

/** A review or a map, with its diffs, as a file that needs no server. */
export function savedHtml({ repo, store }: Workspace, run: string): string {
  const view = runView(store, run);
  const subjects = view.map ? [subjectOf(view, 0)] : view.reviews.map((_, at) => subjectOf(view, at));
  if (subjects.length === 0) throw new MusterError(`${run} has no finished review or map. Name a run that has one.`);
  const diffs = subjects.map((subject) => [...subject.paths].map((path) => fileDiff(repo, subject, path)));
  return pageHtml({ view, diffs });
}
