import { h } from './dom.ts';

const KEYS = [
  ['j, k', 'next and previous item'],
  ['[, ]', 'previous and next run'],
  ['/', 'filter'],
  ['d, r', 'dismiss and reopen a finding'],
  ['x, o', 'tick a file and open its diff'],
  ['t', 'light or dark'],
  ['?', 'this list'],
];

export function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
  sessionStorage.setItem('theme', dataset.theme);
}

function neighbour(selector: string, current: Element | null | undefined, step: number): HTMLElement | undefined {
  const all = [...document.querySelectorAll<HTMLElement>(selector)];
  return all[Math.max(0, all.indexOf(current as HTMLElement) + step)];
}

/** Gives the list of keys, for a button to open. */
export function listenForKeys(): HTMLDialogElement {
  const help = h(
    'dialog',
    { onclick: () => help.close() },
    h('h2', {}, 'Keys'),
    KEYS.map(([key, does]) => h('p', {}, h('code', {}, key), ` ${does}`)),
  );
  document.body.append(help);
  document.addEventListener('keydown', (event) => {
    const { key } = event;
    const target = event.target as HTMLElement;
    if (key === 'Escape') return (target.closest<HTMLElement>('.item') ?? document.querySelector('main'))?.focus();
    if (event.ctrlKey || event.metaKey || event.altKey || target.matches('input:not([type=checkbox]), select')) return;
    const item = target.closest('.item');
    if (key === 'j' || key === 'k') neighbour('main .item', item, key === 'j' ? 1 : -1)?.focus();
    else if (key === '[' || key === ']')
      neighbour('nav .run', document.querySelector('nav .run[aria-current]'), key === ']' ? 1 : -1)?.click();
    else if (key === '/') document.querySelector<HTMLElement>('[type=search]')?.focus();
    else if (key === 't') switchTheme();
    else if (key === '?') help.showModal();
    else if (/^[drxo]$/.test(key)) item?.querySelector<HTMLElement>(`[data-key="${key}"]`)?.click();
    else return;
    event.preventDefault();
  });
  return help;
}
