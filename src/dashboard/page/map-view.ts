import type { MappedFile } from '../../report/map-result.ts';
import type { RunView, TickRequest } from '../api.ts';
import type { Page } from './client.ts';
import { diffView } from './diff-view.ts';
import { badge, bar, h, listPanel, panel, words } from './dom.ts';
import { mapPicture } from './map-picture.ts';

export function mapView(page: Page, { result, ticked }: NonNullable<RunView['map']>): HTMLElement {
  const { files, requirements } = result;
  const read = new Set(ticked);
  const picture = mapPicture(result);
  const rated = requirements.map(({ id, text, coverage, disputed }) =>
    h('li', {}, badge(coverage), disputed && badge('disputed'), ` ${id}: `, words(text)),
  );
  return h(
    'section',
    {},
    h('h2', {}, result.target.label),
    h('p', {}, words(result.summary)),
    h(
      'div',
      { class: 'filters' },
      bar(0, read.size / files.length, 'good'),
      h('span', { class: 'muted', role: 'status' }, `${read.size} of ${files.length} read`),
    ),
    listPanel('Questions', result.questions),
    rated.length > 0 && panel('Requirements', h('ul', {}, rated)),
    listPanel(
      'Where human judgement matters most',
      result.judgement.map(({ path, why }) => `\`${path}\`: ${why}`),
    ),
    listPanel('Manual checks', result.manualChecks),
    picture && panel('What uses what', picture),
    result.sections.map(({ name, narrative, suggestions }, at) =>
      panel(
        `${at + 1}. ${name}`,
        narrative && h('p', {}, words(narrative)),
        files
          .filter(({ section }) => section === name)
          .map((file) => fileRow(page, result.run, file, read.has(file.path))),
        suggestions.map((text) => h('p', { class: 'muted' }, words(text))),
      ),
    ),
  );
}

function fileRow({ client, memory, send }: Page, id: string, file: MappedFile, checked: boolean): HTMLElement {
  const { path, status, leftOut, added, removed, note, role } = file;
  const key = `open ${id} ${path}`;
  const body = h('div');
  const show = async (): Promise<void> => {
    const diff = client.knownDiff(id, 0, path) ?? (await client.diff(id, 0, path));
    if (memory.has(key)) body.replaceChildren(diffView(diff));
  };
  const onclick = (): void => {
    body.replaceChildren();
    if (memory.delete(key)) return;
    memory.set(key, 'yes');
    void show();
  };
  const onchange = async (): Promise<void> => {
    if (!(await send('tick', { id, path, ticked: box.checked } satisfies TickRequest))) box.checked = checked;
  };
  const box = h('input', {
    type: 'checkbox',
    'aria-label': `Read ${path}`,
    'data-key': 'x',
    'data-id': `tick ${path}`,
    checked,
    disabled: client.saved !== null,
    onchange,
  });
  if (memory.has(key)) void show();
  return h(
    'div',
    { class: 'item mapped', tabindex: -1, 'data-id': path },
    h(
      'header',
      {},
      box,
      h('button', { class: 'link', 'data-key': 'o', 'data-id': key, onclick }, path),
      badge(role),
      h('span', { class: 'muted' }, `${status}, ${leftOut ?? `+${added} −${removed}`}`),
    ),
    note && h('p', { class: 'muted' }, words(note)),
    body,
  );
}
