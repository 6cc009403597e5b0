import type { ReviewResult } from '../../report/review-result.ts';
import type { DecideRequest } from '../api.ts';
import type { Page } from './client.ts';
import { badge, h, words } from './dom.ts';

export type Shown = ReviewResult['findings'][number];

export function findingCard(page: Page, finding: Shown, canDecide: boolean, round: number): HTMLElement {
  const { id, title, severity, status, standing, why, fix, reason, exchanges, reviewers, confidence, line } = finding;
  const marks = [
    severity,
    finding.class,
    ...(status === 'open' ? [] : [status]),
    ...(round > 1 && standing !== status ? [standing] : []),
  ];
  return h(
    'article',
    { class: `item finding ${severity}`, tabindex: -1, 'data-id': id, 'aria-label': id },
    h('header', {}, h('h3', {}, words(title)), marks.map(badge)),
    h('p', {}, words(why)),
    h('p', {}, h('strong', {}, 'Fix: '), words(fix)),
    reason && h('p', {}, h('strong', {}, 'Reason: '), words(reason)),
    exchanges.length > 0 &&
      h(
        'ul',
        { class: 'discourse' },
        exchanges.map(({ reviewer, move, text }) => h('li', {}, badge(move), ` ${reviewer}: `, words(text))),
      ),
    h(
      'footer',
      {},
      h('span', { class: 'muted' }, `${id} · line ${line} · confidence ${confidence} · ${reviewers.join(', ')}`),
      canDecide && actions(page, finding),
    ),
  );
}

function actions({ memory, redraw, send }: Page, { id, status }: Shown): HTMLElement | false {
  const key = `reason ${id}`;
  const focus = (target: string): void => {
    redraw();
    document.querySelector<HTMLElement>(`[data-id="${target}"]`)?.focus();
  };
  const close = (): void => {
    memory.delete(key);
    focus(id);
  };
  const decide = async (request: Omit<DecideRequest, 'finding'>): Promise<void> => {
    if (await send('decide', { finding: id, ...request })) close();
  };
  if (status !== 'open' && status !== 'unverified') {
    return h('button', { 'data-key': 'r', onclick: () => void decide({ status: 'open' }) }, 'Reopen');
  }
  if (!memory.has(key)) {
    const begin = (): void => {
      memory.set(key, '');
      focus(key);
    };
    return h('button', { 'data-key': 'd', onclick: begin }, 'Dismiss');
  }
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void decide({ status: 'dismissed', reason: memory.get(key) });
  };
  const oninput = ({ target }: Event): void => void memory.set(key, (target as HTMLInputElement).value);
  return h(
    'form',
    { onsubmit },
    h('input', {
      'aria-label': 'Reason',
      placeholder: 'Why? Later reviewers are told.',
      required: true,
      'data-id': key,
      value: memory.get(key),
      oninput,
    }),
    h('button', {}, 'Confirm'),
    h('button', { type: 'button', onclick: close }, 'Cancel'),
  );
}
