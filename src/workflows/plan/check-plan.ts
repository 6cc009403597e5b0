import * as z from 'zod';
import { optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked } from '../../engine/workflow.ts';
import type { Repository } from '../../git/repository.ts';
import { count } from '../../text/count.ts';
import { oneLine, printable } from '../../text/printable.ts';
import { coversEverything, scopeFault } from './plan-paths.ts';
import { filesOfSteps, type PlanStep, renderPlan, type WorkPlan } from './work-plan.ts';
import { WorkingFiles } from './working-files.ts';

export const MOST_STEPS = 12;
const LONGEST_TITLE = 100;
/** Well under the longest request, so that its file can be read back. */
const LONGEST_PLAN = 40_000;

const line = sentence.transform(oneLine);
const stepSchema = z.object({
  title: line,
  details: sentence.transform(printable),
  files: optional(z.array(sentence)),
  newFiles: optional(z.array(sentence)),
  after: optional(z.array(z.coerce.number().int())),
});

/** A plan is taken whole or not at all: with a step dropped, the rest would be another plan. */
export function checkPlan(repo: Repository, raw: Record<string, unknown>): Checked<WorkPlan> {
  const reader = new ReportReader(raw);
  const code = new WorkingFiles(repo);
  const title = reader.field('title', sentence.max(LONGEST_TITLE).transform(oneLine));
  const goal = reader.field('goal', sentence.transform(printable));
  const created = new Set<string>();
  const steps = reader.list('steps', stepSchema, (step, where): PlanStep => {
    const place = (field: 'files' | 'newFiles'): string[] =>
      (step[field] ?? []).map((given) => {
        const path = code.pathOf(given);
        const fault = scopeFault(repo, path);
        if (fault) reader.fault(`${where}.${field}: ${JSON.stringify(given)} ${fault}.`);
        else if (field === 'files' && !code.isOnDisk(path) && !created.has(path))
          reader.fault(`${where}.files: ${code.missing(path)} If the step creates it, list it under newFiles.`);
        else if (field === 'newFiles' && code.isOnDisk(path))
          reader.fault(`${where}.newFiles: ${path} exists already. Read it, and list it under files.`);
        if (field === 'newFiles') created.add(path);
        return path;
      });
    const files = [...new Set([...place('files'), ...place('newFiles')])];
    if (files.length === 0) reader.fault(`${where}: names no files. A step that changes nothing is a criterion.`);
    const number = Number(/\d+/.exec(where)?.[0]) + 1;
    const after = [...new Set(step.after)];
    if (after.some((other) => other < 1 || other >= number))
      reader.fault(`${where}.after: this is step ${number}, and may wait only for steps before it, counted from 1.`);
    return { title: step.title, details: step.details, files, after };
  });
  const lines = (key: string): string[] => reader.list(key, line, (item) => item);
  const lists = { constraints: lines('constraints'), decisions: lines('decisions'), criteria: lines('criteria') };
  const files = filesOfSteps(steps);
  if (steps.length === 0 || steps.length > MOST_STEPS) reader.fault(`steps: give 1 to ${MOST_STEPS} valid steps`);
  if (lists.criteria.length === 0) reader.fault('criteria: give at least one');
  if (coversEverything(files, code.all))
    reader.fault('steps: these folders hold the whole repository. Name the files.');
  const plan = title && goal ? { title, goal, steps, files, ...lists } : undefined;
  if (plan && renderPlan(plan).length > LONGEST_PLAN)
    reader.fault(`The plan is over ${count(LONGEST_PLAN, 'character')}. Say what to do, and leave the code out.`);
  return { faults: reader.faults, report: reader.faults.length === 0 ? plan : undefined };
}
