type Child = Node | string | number | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => void)>;

/** Strings only ever become text nodes, so nothing from a model or a diff can be markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Child | Child[])[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children.flat());
}

export function svg(tag: string, attributes: Attributes = {}, ...children: (Child | Child[])[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children.flat());
}

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length), value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  for (const child of children)
    if (child || child === 0) element.append(typeof child === 'number' ? String(child) : child);
  return element;
}

/** Model text, in which only backticks mean anything. */
export function words(text: string): Child[] {
  return text.split(/`([^`\n]+)`/).map((part, at) => (at % 2 === 1 ? h('code', {}, part) : part));
}

const TONES: [RegExp, string][] = [
  [/^(approved|done|fixed|merged|full)/i, 'good'],
  [/^(block$|changes_|critical|high|failed|returned|none|dropped)/i, 'bad'],
  [/^(incomplete|needs_|medium|partial|escalated|unverified|deferred)/i, 'warn'],
  [/^(running|working|reviewing|checking|merging|new)/i, 'accent'],
];

export function toneOf(word: string): string {
  return TONES.find(([pattern]) => pattern.test(word))?.[1] ?? '';
}

export function badge(word: string): HTMLElement {
  return h('span', { class: `badge ${toneOf(word)}` }, word.toLowerCase().replaceAll('_', ' '));
}

export function panel(title: string, ...children: (Child | Child[])[]): HTMLElement {
  return h('section', { class: 'panel' }, h('h2', {}, title), ...children);
}

/** Nothing when there are no items. */
export function listPanel(title: string, items: readonly string[]): Child {
  return (
    items.length > 0 &&
    panel(
      title,
      h(
        'ul',
        {},
        items.map((item) => h('li', {}, words(item))),
      ),
    )
  );
}

export function empty(text: string): HTMLElement {
  return h('p', { class: 'empty' }, words(text));
}

/** A bar from `start` to `end`, as shares of its track. */
export function bar(start: number, end: number, tone: string): HTMLElement {
  const filled = h('span', { class: tone });
  filled.style.marginLeft = `${start * 100}%`;
  filled.style.width = `${end > 0 ? Math.max(0.5, (end - start) * 100) : 0}%`;
  return h('span', { class: 'bar' }, filled);
}

/** Runs `change`, and gives the focus and the caret back to the element with the same `data-id`. */
export function keepingFocus(change: () => void): void {
  const before = document.activeElement as HTMLInputElement | null;
  const [id, caret] = [before?.dataset.id, before?.selectionStart];
  change();
  const after = id ? document.querySelector<HTMLInputElement>(`[data-id="${CSS.escape(id)}"]`) : null;
  if (!after || after === document.activeElement) return;
  after.focus({ preventScroll: true });
  if (typeof caret === 'number') after.setSelectionRange(caret, caret);
}
