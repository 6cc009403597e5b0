import { loadSettledConfig } from '../../config/load.ts';
import type { Flow } from '../../engine/flow.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { holdDecision } from '../../memory/hold.ts';
import { claimReportFolder } from '../../report/report-folder.ts';
import type { Outcome } from '../../store/runs.ts';
import { clip } from '../../text/clip.ts';
import { commitKnowledge } from '../commit-knowledge.ts';
import { takeBaseline } from '../editing/baseline.ts';
import { releaseWorktree } from '../editing/hold-worktree.ts';
import { planFor } from '../plan/design-plan.ts';
import type { WorkRequest } from '../plan/read-request.ts';
import { scopeOf } from './assignments.ts';
import { featureBranch } from './feature-branch.ts';
import type { Books, Implementing, ImplementOptions } from './implementing.ts';
import { proposePull } from './propose-pull.ts';
import { type Accepted, proveWork } from './prove-work.ts';
import { publishWork } from './publish-work.ts';
import { closeTask, openTask } from './run-task.ts';
import { writeCode } from './write-code.ts';

/** `commits` are oldest first, and `files` are what the run's agents changed, committed or not. */
export type Implemented = Outcome & { commits: string[]; files: string[] };

/** Plans, codes, checks and commits a request in the flow's worktree. Call it once in each `flow.within`. */
export function implementNow(flow: Flow, work: WorkRequest, options: ImplementOptions): Implemented {
  const ended = flow.recalled<Implemented>('implemented');
  if (ended) return ended.value;
  const { repo } = flow;
  const config = flow.once('implement-config', () => loadSettledConfig(repo));
  const designed = planFor(flow, config, work);
  if ('failure' in designed) return notBegun(`there is no plan. ${designed.failure}`);
  const { plan } = designed;
  const scope = scopeOf(plan);
  if (scope.length === 0)
    return notBegun('the plan names no file to change. Add its files, or give the request as text.');

  const title = work.issue === undefined ? plan.title : `${work.issue} ${plan.title}`;
  const branch = featureBranch(flow, config, options.regression ? 'fix' : 'feature', title);
  const { baseline } = takeBaseline(flow, config, () => null);
  const folder = flow.once('implement-folder', () => claimReportFolder(repo.root, 'reviews', branch.name, new Date()));
  const books = newBooks(scope);
  const settled = { ...options, eco: options.eco || config.task.eco };
  const implementing: Implementing = { flow, config, work, plan, options: settled, baseline, folder, books };
  if (branch.isNew) books.notes.push(`The branch ${branch.name} was created for this work.`);

  const accepted = begin(implementing) && writeCode(implementing) ? proveWork(implementing) : undefined;
  closeTask(flow, accepted ? 'done' : 'blocked');
  const commits = accepted ? recordDecisions(implementing, accepted) : [];
  const pull = options.pr && accepted?.commit ? proposePull(implementing) : undefined;
  if (options.pr) books.notes.push(pull?.line ?? 'No pull request was opened, since nothing was committed.');

  const result = flow.once('implement-result', (): Implemented => {
    const files =
      accepted?.files ??
      pathsBetween(repo, baseline.origin, workingTree(repo)).filter((path) => books.files.includes(path));
    const ok = accepted !== undefined && !books.isUnscrutinized && (!options.pr || pull?.isOpen === true);
    return { verdict: null, ...publishWork(implementing, accepted, files), ok, commits, files };
  });
  return flow.atomically('implemented', () => {
    releaseWorktree(flow);
    return result;
  });
}

function notBegun(why: string): Implemented {
  return { verdict: null, summary: `Nothing was implemented: ${why}`, report: null, ok: false, commits: [], files: [] };
}

function newBooks(scope: string[]): Books {
  const lists = { files: [], strays: [], turns: [], failures: [], proven: [], concerns: [], notes: [] };
  return { scope, ...lists, polishes: 0, hasConvened: false, timesAsked: 0, widenings: 0 };
}

function begin(implementing: Implementing): boolean {
  const { options, baseline, books } = implementing;
  const obstacle =
    options.regression && !baseline.hasTests
      ? 'A regression test is required, and no test gate runs here. Name one under [gates] in .muster/config.toml.'
      : !openTask(implementing) && "The plan needs files outside your task's scope, and you said no.";
  if (obstacle) books.stopped = { stage: 'coding', errors: [obstacle] };
  return !obstacle;
}

/** Gives the run's commits. Without one, the decisions stay held until the branch's next sync. */
function recordDecisions({ flow, plan, baseline, books }: Implementing, { commit, files }: Accepted): string[] {
  const { repo, store, run } = flow;
  flow.atomically('decisions', () => {
    const where = { paths: files, source: `implement ${run.id}`, branch: baseline.branch ?? run.branch };
    const planned = plan.decisions.map((text) => ({ title: clip(text.split(/(?<=\.) |: /)[0] ?? text, 80), text }));
    const coded = books.turns
      .flatMap(({ report }) => report?.decisions ?? [])
      .map(({ title, why }) => ({ title, text: why }));
    for (const decision of [...planned, ...coded]) holdDecision(store, { ...decision, ...where });
  });
  if (!commit) return [];
  const learned = commitKnowledge(flow);
  if (learned) books.notes.push(learned);
  return flow.once('implement-commits', () => {
    const short = /\(commit (\w+)\)/.exec(learned ?? '')?.[1];
    const second = short && repo.commitOf(short);
    return second ? [commit, second] : [commit];
  });
}
