import { type Flow, Suspension } from '../../engine/flow.ts';
import type { BoardTask, TaskState } from './board.ts';

const EXECUTING: readonly TaskState[] = ['preparing', 'checking', 'merging'];

/**
 * Who may work, and when the user is asked. Each grant is a stored effect, so a replay repeats it in whatever order
 * the tasks have ended since.
 */
export class Schedule {
  private blocked = new Set<BoardTask>();
  private tasks: readonly BoardTask[] = [];
  private isLastPass = false;
  private isAsking = false;

  constructor(
    private readonly flow: Flow,
    private readonly most: number,
  ) {}

  /** Takes each task as far as it can go, and waits until all have ended. */
  run(tasks: readonly BoardTask[], advance: (task: BoardTask) => void): void {
    this.tasks = tasks;
    this.blocked = new Set(tasks);
    const ended = new Set<BoardTask>();
    // A blocked task has asked for nothing, so it can be tried again once the others have freed their places.
    const pass = (isLast: boolean): (() => void)[] =>
      tasks.map((task) => () => {
        if (!this.blocked.delete(task)) return;
        this.isLastPass = isLast;
        advance(task);
        ended.add(task);
      });
    const parts = [...pass(false), ...pass(false), ...pass(true)];
    try {
      this.flow.all(parts);
    } catch (error) {
      if (!(error instanceof Suspension) || ended.size < tasks.length) throw error;
    }
  }

  /** Waits for something that another task will do. */
  block(task: BoardTask, waitsFor: string): never {
    task.waitsFor = waitsFor;
    this.blocked.add(task);
    return this.flow.suspend();
  }

  /** Waits until the task is one of those at work. It stays so from round to round, until it leaves. */
  enter(task: BoardTask, occasion: string): void {
    const key = `${task.id}.entered-${occasion}`;
    if (this.flow.recalled(key)) return;
    const others = this.atWork().filter((id) => id !== task.id);
    if (others.length >= this.most) this.block(task, `a free place (goal.max_parallel is ${this.most})`);
    this.flow.atomically(key, () => this.flow.store.notes.set(this.note, [...others, task.id]));
  }

  /**
   * Holds a task's next agent until the other tasks' commands have run. A driver starts agents before commands and then
   * waits for them, so the first task would otherwise reach its merge before the second had a worktree.
   */
  gather(task: BoardTask, occasion: string): void {
    this.flow.once(`${task.id}.gathered-${occasion}`, () => {
      const isClear = this.isLastPass && !this.tasks.some(({ state }) => EXECUTING.includes(state));
      return isClear || this.block(task, "the other tasks' commands");
    });
  }

  /** Frees the task's place, if it has one. */
  leave(task: BoardTask, occasion: string): void {
    this.flow.atomically(`${task.id}.left-${occasion}`, () => {
      const others = this.atWork().filter((id) => id !== task.id);
      return this.flow.store.notes.set(this.note, others);
    });
  }

  /**
   * A driver starts nothing while it waits for an answer, so a question is held until the other tasks have gone as far
   * as they can. One is open at a time, since an answer does not say what it answers.
   */
  ask(
    task: BoardTask,
    name: string,
    question: string,
    options: [string, ...string[]],
    how: 'ask' | 'askOpenly',
  ): string {
    const key = `${task.id}.${name}`;
    const isDue = this.flow.recalled(`${key}-due`) ?? (this.isLastPass && !this.isAsking && this.atWork().length === 0);
    if (!isDue) this.block(task, 'your answer, once the other tasks have gone as far as they can');
    this.flow.once(`${key}-due`, () => true);
    task.waitsFor = 'your answer';
    const wasAsking = this.isAsking;
    this.isAsking = true;
    const answer = this.flow[how](key, question, options);
    this.isAsking = wasAsking;
    return answer;
  }

  private get note(): string {
    return `goal-places:${this.flow.run.id}`;
  }

  private atWork(): string[] {
    return this.flow.store.notes.get<string[]>(this.note) ?? [];
  }
}
