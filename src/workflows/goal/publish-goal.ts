import { join } from 'node:path';
import { shortId } from '../../git/history.ts';
import { blocks, bullets, code, inline, prose, section, table } from '../../report/markdown.ts';
import { claimReportFolder, writeReportFiles } from '../../report/report-folder.ts';
import type { Outcome } from '../../store/runs.ts';
import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import type { BoardTask } from './board.ts';
import type { Goal } from './goal.ts';

const REPORT = 'goal-summary.md';

export interface Conclusion {
  approved: boolean;
  /** What became of the goal review. */
  review: string;
  delivered: string;
}

export function publishGoal(goal: Goal, conclusion: Conclusion): Outcome {
  const { flow, board, branch, base } = goal;
  const { approved, review, delivered } = conclusion;
  const merged = board.tasks.filter(({ state }) => state === 'merged').length;
  const headline = `"${board.goal}" is ${approved ? 'approved' : 'not approved'}: ${merged} of ${count(board.tasks.length, 'task')} merged into ${branch}.`;
  const next = approved
    ? `Next: read it with \`git log -p ${shortId(base)}..${branch}\`, then merge it.`
    : merged > 0
      ? `Next: \`git switch ${branch}\`, then finish the rest yourself or as a new goal.`
      : 'Next: read the report, then run /muster:goal again with more to go on.';
  const lines = [headline, ...board.tasks.map((task) => `  ${lineOf(goal, task)}`), review, delivered, ...goal.notes];
  const folder = flow.once('folder', () => claimReportFolder(flow.repo.root, 'reviews', branch, new Date()));
  writeReportFiles(folder, { [REPORT]: markdown(goal, [headline, review, delivered, ...goal.notes]) });
  return {
    verdict: approved ? 'APPROVED' : 'CHANGES_REQUESTED',
    summary: [...lines, next].filter(Boolean).join('\n'),
    report: join(folder, REPORT),
    ok: approved,
  };
}

function lineOf({ endings }: Goal, { id, title, state, round, feedback, worktree }: BoardTask): string {
  const commit = endings.get(id)?.commit;
  if (state === 'merged')
    return `${id} ${title}: ${commit ? `merged as ${shortId(commit)}` : 'already on the branch'} in round ${round}`;
  const tried = round > 0 ? ` after ${count(round, 'round')}` : '';
  const kept = worktree ? ` Its worktree is kept: ${worktree}` : '';
  return `${id} ${title}: ${state}${tried}. ${clip(oneLine(feedback ?? ''), 200)}${kept}`;
}

function markdown({ board, endings, reviews }: Goal, lines: readonly string[]): string {
  const rows = board.tasks.map(({ id, title, state, round, corrective }) => [
    id,
    inline(title) + (corrective ? ' (corrective)' : ''),
    state,
    String(round),
    endings.get(id)?.commit?.slice(0, 12) ?? '',
  ]);
  const rounds = (said: readonly string[]): string[] => said.map((text, at) => `**Round ${at + 1}**\n\n${prose(text)}`);
  const tasks = board.tasks.map(({ id, title, scope, criteria, worktree, branch }) =>
    section(
      `${id}: ${inline(title)}`,
      `Scope: ${scope.map(code).join(', ')}`,
      bullets(criteria.map(inline)),
      worktree && branch ? `Its work is on ${code(branch)}, in ${code(worktree)}.` : '',
      ...rounds(endings.get(id)?.rounds ?? []),
    ),
  );
  return `${blocks(
    `# ${inline(board.goal)}`,
    ...lines.map(inline),
    table(['Task', 'Title', 'State', 'Rounds', 'Commit'], rows),
    ...tasks,
    section('Goal review', ...rounds(reviews)),
  )}\n`;
}
