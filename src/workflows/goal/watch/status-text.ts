import { clip } from '../../../text/clip.ts';
import { oneLine } from '../../../text/printable.ts';
import { wrap } from '../../../text/wrap.ts';
import type { Board } from '../board.ts';

const WIDTH = 80;

export function statusText(board: Board, state: string): string {
  const head = wrap(oneLine(`${board.run}, ${state}: ${board.goal}`), WIDTH);
  const rows = board.tasks.flatMap(({ id, state: own, round, maxRounds, title, waitsFor }) => [
    clip(`${id.padEnd(8)} ${own.padEnd(10)} ${`round ${round}/${maxRounds}`.padEnd(11)} ${oneLine(title)}`, WIDTH),
    ...(waitsFor && state !== 'abandoned' ? wrap(oneLine(`waits for ${waitsFor}`), WIDTH - 9) : []).map(
      (line) => ' '.repeat(9) + line,
    ),
  ]);
  return [...head, ...(board.branch ? [`Branch: ${oneLine(board.branch)}`] : []), ...rows].join('\n');
}
