import type { Stats } from '../../stats/gather-stats.ts';
import { count } from '../../text/count.ts';
import { bar, empty, h, panel } from './dom.ts';

type Row = [group: string, label: string, value: number, text: string];

/** Bars against `whole`, or else against the largest. Each has its figure in words. */
function chart(title: string, rows: readonly Row[], whole?: number): HTMLElement | false {
  const most = whole ?? (Math.max(...rows.map(([, , value]) => value)) || 1);
  const lines = rows.map(([group, label, value, text], at) =>
    h(
      'div',
      { class: 'row wide' },
      h('strong', {}, group === rows[at - 1]?.[0] ? '' : group),
      h('span', {}, label),
      bar(0, value / most, 'accent'),
      h('span', {}, text),
    ),
  );
  return rows.length > 0 && panel(title, lines);
}

export function statsPage({ runs, phases, usage, gates, escalations, reviewers }: Stats): HTMLElement {
  if (runs.length === 0) return empty('Figures appear here after the first run. Try `/muster:review`.');
  return h(
    'div',
    {},
    h('h1', {}, 'Statistics'),
    chart(
      'Share of findings that were fixed',
      reviewers.map((each) => [
        each.reviewer,
        count(each.findings, 'finding'),
        each.fixed / (each.findings || 1),
        `${each.fixed} fixed, ${each.dismissed} dismissed, ${each.refuted} refuted`,
      ]),
      1,
    ),
    chart(
      'Median time in each phase',
      phases.map((each) => [each.workflow, each.phase, each.medianSeconds, `${Math.round(each.medianSeconds)} s`]),
    ),
    chart(
      'Tokens',
      usage.map(({ model, jobs, inputTokens, outputTokens, costUsd }) => [
        model,
        count(jobs, 'job'),
        inputTokens + outputTokens,
        count(inputTokens + outputTokens, 'token') + (costUsd === null ? '' : `, $${costUsd.toFixed(2)}`),
      ]),
    ),
    chart(
      'Gates passed',
      gates.map((each) => [each.kind, '', each.passed / (each.runs || 1), `${each.passed} of ${each.runs}`]),
      1,
    ),
    chart(
      'Runs',
      runs.map((each) => [each.workflow, '', each.count, `${each.count}`]),
    ),
    h('p', { class: 'muted' }, `${count(escalations, 'escalation')}.`),
  );
}
