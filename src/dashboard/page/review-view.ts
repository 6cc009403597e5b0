import { isShown } from '../../findings/finding.ts';
import { groupBy } from '../../group-by.ts';
import { count } from '../../text/count.ts';
import type { RunView } from '../api.ts';
import type { Page } from './client.ts';
import { diffView, type Note } from './diff-view.ts';
import { badge, empty, h, keepingFocus, listPanel, words } from './dom.ts';
import { findingCard, type Shown } from './finding-card.ts';

const NEAR_LINES = 5;
const FACETS: Record<string, (finding: Shown) => string[]> = {
  Severity: ({ severity }) => [severity],
  Class: (finding) => [finding.class],
  Status: ({ status }) => [status],
  Reviewer: ({ reviewers }) => reviewers,
  Round: ({ standing }) => [standing],
};

export function reviewView(page: Page, { result, isLatest }: RunView['reviews'][number], index: number): HTMLElement {
  const key = (name: string): string => `${result.run} ${index} ${name}`;
  const chosen = (name: string): string => page.memory.get(key(name)) ?? '';
  const oninput =
    (name: string) =>
    ({ target }: Event): void => {
      page.memory.set(key(name), (target as HTMLInputElement).value);
      page.redraw();
    };
  const all = result.findings.filter(isShown);
  const matching = all.filter(
    (finding) =>
      Object.entries(FACETS).every(([name, values]) => !chosen(name) || values(finding).includes(chosen(name))) &&
      `${finding.id} ${finding.path} ${finding.title} ${finding.why}`
        .toLowerCase()
        .includes(chosen('text').toLowerCase()),
  );
  const selects = Object.entries(FACETS).map(([name, values]) => {
    const options = [...new Set([...all.flatMap(values), chosen(name)])].filter(Boolean);
    return h(
      'select',
      { 'aria-label': name, 'data-id': key(name), oninput: oninput(name) },
      h('option', { value: '' }, `${name}: any`),
      options.map((value) => h('option', { selected: value === chosen(name) }, value)),
    );
  });
  const standings = ['new', 'still-open', 'fixed', 'returned'].map(
    (word) => `${all.filter(({ standing }) => standing === word).length} ${word.replace('-', ' ')}`,
  );
  const byFile = groupBy(matching, ({ path }) => path);
  const gaps = [
    ...result.failed.map(({ job, reason }) => `${job} failed: ${reason}`),
    ...result.unexamined.map((path) => `${path} was not examined.`),
  ];
  const search = { type: 'search', 'aria-label': 'Filter', placeholder: 'Filter (/)', 'data-id': key('text') };
  const file = ([path, findings]: [string, Shown[]]): HTMLElement => {
    const canDecide = isLatest && !page.client.saved;
    const notes = findings.map((each) => ({ ...each, element: findingCard(page, each, canDecide, result.round) }));
    return fileSection(page, [result.run, index, path], notes);
  };
  return h(
    'section',
    {},
    h('h2', {}, `${result.target.label} `, result.verdict && badge(result.verdict)),
    result.round > 1 && h('p', { class: 'muted' }, `Round ${result.round}: ${standings.join(', ')}.`),
    result.lead && h('p', {}, words(result.lead.summary)),
    listPanel('Not reviewed', gaps),
    all.length > 0 &&
      h(
        'div',
        { class: 'filters' },
        h('input', { ...search, value: chosen('text'), oninput: oninput('text') }),
        selects,
        h('span', { class: 'muted', role: 'status' }, `${matching.length} of ${count(all.length, 'finding')}`),
      ),
    matching.length > 0
      ? [...byFile].map(file)
      : empty(all.length > 0 ? 'No finding fits these filters.' : 'No findings.'),
    listPanel(
      'Questions',
      result.questions.map(({ text }) => text),
    ),
  );
}

/** The findings show at once, and move into the diff when that is scrolled near. */
function fileSection(
  { client, memory, redraw }: Page,
  where: [string, number, string],
  notes: readonly Note[],
): HTMLElement {
  const key = `whole ${where.join(' ')}`;
  const onclick = (): void => {
    if (!memory.delete(key)) memory.set(key, 'yes');
    redraw();
  };
  const near = memory.has(key) ? undefined : NEAR_LINES;
  const known = client.knownDiff(...where);
  const body = h('div', {}, known ? diffView(known, notes, near) : notes.map(({ element }) => element));
  if (!known) {
    const observer = new IntersectionObserver(
      async (entries) => {
        if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
        observer.disconnect();
        const diff = await client.diff(...where);
        keepingFocus(() => body.replaceChildren(diffView(diff, notes, near)));
      },
      { rootMargin: '600px' },
    );
    observer.observe(body);
  }
  const toggle = h('button', { onclick, 'data-id': key }, near ? 'Whole diff' : 'Findings only');
  return h('section', { class: 'file' }, h('header', {}, h('code', {}, where[2]), toggle), body);
}
