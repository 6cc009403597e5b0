import { clip } from '../../text/clip.ts';
import { printable } from '../../text/printable.ts';

const LONGEST_LINE = 160;

/** An odd path is quoted, so that it cannot pass for anything else. */
export function shownPath(path: string): string {
  return /^[\w@.][\w@./+[\]()$-]*$/.test(path) ? path : printable(JSON.stringify(path));
}

export function shownCode(line: string): string {
  return clip(printable(line), LONGEST_LINE);
}
