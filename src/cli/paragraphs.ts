import { oneLine } from '../text/printable.ts';
import { wrap } from '../text/wrap.ts';

const WIDTH = 80;

export function lines(text: string): string {
  return wrap(oneLine(text), WIDTH).join('\n');
}

/** Texts in a column beside a label, each from a new line. An empty one takes no line. */
export function labelled(label: string, labelWidth: number, texts: readonly string[]): string {
  const head = `${label} `.padEnd(labelWidth);
  return head + texts.flatMap((text) => wrap(oneLine(text), WIDTH - head.length)).join(`\n${' '.repeat(head.length)}`);
}
