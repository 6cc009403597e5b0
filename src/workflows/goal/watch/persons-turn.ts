import type { Flow } from '../../../engine/flow.ts';
import type { Store } from '../../../store/store.ts';
import type { BoardTask } from '../board.ts';

/** Says that a person's work for this round is ready for review. */
export function signalDone(store: Store, run: string, task: string, round: number): void {
  store.notes.set(`done:${run}.${task}.${round}`, true);
}

export function personsTurn(flow: Flow, task: BoardTask, round: number): void {
  if (flow.store.notes.get(`done:${flow.run.id}.${task.id}.${round}`)) return;
  flow.suspend(`${task.id} waits for ${task.waitsFor}`);
}
