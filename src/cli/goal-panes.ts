import { appendFileSync, mkdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { activityOf, type Message } from '../engine/activity.ts';
import { briefPath } from '../engine/brief-path.ts';
import { ensureIgnoredFolder } from '../store/ignored-folder.ts';
import type { Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import { oneLine } from '../text/printable.ts';
import { maskSecrets } from '../text/secrets.ts';
import { closePane, openWindow, replaceCommand, splitPane } from '../tmux/tmux.ts';
import { type BoardTask, boardOf } from '../workflows/goal/board.ts';

type Role = 'engineer' | 'reviewer';

interface Panes {
  engineer: string | null;
  /** Undefined between reviews. */
  reviewer?: string | null;
  hasShell: boolean;
  told: string;
}

/** A goal in tmux. The panes only follow log files, so closing one loses nothing. */
export class GoalPanes {
  private readonly tasks = new Map<string, Panes>();

  constructor(
    private readonly store: Store,
    private readonly run: Run,
    private readonly tell: (message: string) => void,
  ) {}

  /** Makes the panes agree with the goal's board. */
  update(): void {
    for (const task of boardOf(this.store, this.run.id)?.tasks ?? []) {
      const panes = this.tasks.get(task.id) ?? (task.worktree ? this.open(task) : undefined);
      if (panes) this.follow(task, panes);
    }
  }

  hear(job: string, message: Message): void {
    const [, task = '', part = ''] = job.split('.');
    if (message.type !== 'assistant' || !task.startsWith('task-')) return;
    const { calls, prompt } = activityOf([{ ...message, type: 'user' }]);
    const steps = calls.map(
      ({ name, input }) => `> ${name} ${input.file_path ?? input.command ?? input.pattern ?? ''}`,
    );
    for (const line of [prompt, ...steps]) this.log(task, part.startsWith('review') ? 'reviewer' : 'engineer', line);
  }

  /** A person's shell stays. */
  close(): void {
    for (const { engineer, reviewer, hasShell } of this.tasks.values()) {
      if (reviewer) closePane(reviewer);
      if (engineer && !hasShell) closePane(engineer);
    }
  }

  private open({ id, title }: BoardTask): Panes {
    const command = this.tail(id, 'engineer', `${id}: ${title}`);
    const name = `muster-${this.run.id}-${process.pid}`;
    let engineer: string | null = null;
    for (const other of this.tasks.values())
      engineer ??= other.engineer && splitPane(other.engineer, 'beside', command);
    if (!engineer) {
      engineer = openWindow(name, command);
      const where = process.env.TMUX ? `See the tmux window ${name}.` : `Watch with: tmux attach -t ${name}`;
      this.tell(engineer ? where : `tmux could not open a pane for ${id}. The goal goes on without it.`);
    }
    const panes = { engineer, hasShell: false, told: '' };
    this.tasks.set(id, panes);
    return panes;
  }

  private follow({ id, state, round, engineer, worktree }: BoardTask, panes: Panes): void {
    const news = `-- round ${round}: ${state}`;
    if (news !== panes.told) this.log(id, 'engineer', news);
    panes.told = news;
    if (!panes.engineer) return;
    if (engineer === 'person' && worktree && !panes.hasShell) {
      replaceCommand(panes.engineer, ['sh', '-c', 'cd "$1" && exec "$2"', 'sh', worktree, process.env.SHELL ?? 'sh']);
      panes.hasShell = true;
    }
    if (state === 'reviewing' && panes.reviewer === undefined) {
      panes.reviewer = splitPane(panes.engineer, 'below', this.tail(id, 'reviewer', `Review ${round} of ${id}`));
    } else if (state !== 'reviewing' && panes.reviewer !== undefined) {
      if (panes.reviewer) closePane(panes.reviewer);
      panes.reviewer = undefined;
    }
  }

  private tail(task: string, role: Role, heading: string): string[] {
    this.log(task, role, heading);
    return ['tail', '-n', '200', '-f', this.fileOf(task, role)];
  }

  private log(task: string, role: Role, text: string): void {
    if (!text.trim()) return;
    const file = this.fileOf(task, role);
    mkdirSync(dirname(file), { recursive: true });
    appendFileSync(file, `${clip(oneLine(maskSecrets(text)), 400)}\n`);
  }

  private fileOf(task: string, role: Role): string {
    return join(
      ensureIgnoredFolder(this.run.home, 'jobs'),
      basename(dirname(briefPath(this.run, task))),
      `${task}.${role}.log`,
    );
  }
}
