import { count } from '../../text/count.ts';
import type { Board } from '../../workflows/goal/board.ts';
import type { RunView } from '../api.ts';
import type { Page } from './client.ts';
import { badge, bar, h, panel, toneOf, words } from './dom.ts';
import { mapView } from './map-view.ts';
import { reviewView } from './review-view.ts';

export function runPage(page: Page, view: RunView): HTMLElement {
  const { run, summary, reviews, map, goal } = view;
  const state = run.status === 'running' && run.phase ? [run.status, run.phase] : [run.status];
  return h(
    'div',
    {},
    h('h1', {}, `${run.id} ${run.workflow} `, state.map(badge)),
    view.jobs.length > 0 && timeline(page, view),
    goal && goalPanel(goal),
    summary &&
      !map &&
      (reviews.length === 0 || run.workflow !== 'review') &&
      panel('Summary', h('p', {}, words(summary))),
    map && mapView(page, map),
    reviews.map((review, at) => reviewView(page, review, at)),
  );
}

function timeline({ memory }: Page, { run, jobs }: RunView): HTMLElement {
  const end = run.endedAt ?? Date.now();
  const share = (time: number | null): number => ((time ?? end) - run.startedAt) / Math.max(1, end - run.startedAt);
  const rows = jobs.map(({ id, phase, model, state, failure, startedAt, endedAt }, at) =>
    h(
      'div',
      { class: 'row', title: failure ?? model },
      h('strong', {}, phase === jobs[at - 1]?.phase ? '' : phase),
      h('span', {}, id.slice(run.id.length + 1)),
      state === 'pending' ? bar(0, 0, '') : bar(share(startedAt ?? endedAt), share(endedAt), toneOf(state)),
      h('span', {}, badge(state), startedAt && endedAt && ` ${Math.round((endedAt - startedAt) / 1000)} s`),
    ),
  );
  const key = `timeline ${run.id}`;
  const open = memory.has(key) ? memory.get(key) === 'true' : run.status === 'running';
  const done = jobs.filter(({ state }) => state === 'done').length;
  const heading = h(
    'summary',
    { onclick: () => void memory.set(key, `${!details.open}`) },
    `${done} of ${count(jobs.length, 'job')} done`,
  );
  const details = h('details', { class: 'panel', open }, heading, rows);
  return details;
}

function goalPanel({ goal, branch, tasks }: Board): HTMLElement {
  return panel(
    goal,
    h('p', { class: 'muted' }, branch ? `On ${branch}` : 'The plan is not approved yet.'),
    tasks.map(({ id, title, state, round, maxRounds, dependencies, waitsFor, feedback }) => {
      const facts = [
        `round ${round} of ${maxRounds}`,
        dependencies.length > 0 && `after ${dependencies.join(', ')}`,
        waitsFor && `waits for ${waitsFor}`,
      ];
      return h(
        'div',
        { class: 'item mapped', tabindex: -1, 'data-id': id },
        h(
          'header',
          {},
          h('strong', {}, `${id}: ${title}`),
          badge(state),
          h('span', { class: 'muted' }, facts.filter(Boolean).join(' · ')),
        ),
        feedback && h('p', {}, words(feedback)),
      );
    }),
  );
}
