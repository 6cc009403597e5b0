import type { Repository } from '../../git/repository.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import type { Task } from '../../store/tasks.ts';
import { count } from '../../text/count.ts';
import { changeText } from '../editing/change-text.ts';
import type { Matter } from './councillors.ts';

const DIFF_LINES = 100;

/** What an open task has to tell the council: each red gate with its output, and the edits so far. */
export function taskMatter(repo: Repository, task: Task): Matter & { isFailing: boolean } {
  const tree = workingTree(repo);
  const files = pathsBetween(repo, task.startTree, tree);
  const failures = Object.entries(task.gates)
    .filter(([, gate]) => gate.red)
    .map(([kind, { command, errors }]) => `The ${kind} gate (${command}) failed:\n${errors.join('\n')}`);
  const cost = `${count(task.iterations.used, 'failed retry', 'failed retries')}, on the ${task.tier} tier`;
  const edits =
    files.length > 0 ? [`The edits so far:\n${changeText(repo, task.startTree, tree, files, DIFF_LINES)}`] : [];
  const criteria = task.criteria.map((criterion) => `It must meet this: ${criterion}`);
  return {
    problem: [`Task ${task.id}: ${task.title} (${cost}).`, ...criteria].join('\n'),
    attempts: [...edits, ...failures],
    files,
    isFailing: failures.length > 0,
  };
}
