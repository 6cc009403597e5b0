import { loadTrustedConfig } from '../../config/load.ts';
import { parseTeam } from '../../config/parse-team.ts';
import type { Config } from '../../config/schema.ts';
import { matchPersonas } from '../../context/match-personas.ts';
import { loadPersonas } from '../../context/personas.ts';
import { gatherContext, type ReviewContext } from '../../context/standards.ts';
import { chooseTeam } from '../../context/team.ts';
import type { Workspace } from '../../engine/workflow.ts';
import { runChecks } from '../../findings/checks/run-checks.ts';
import { type Claim, isUnsettled } from '../../findings/finding.ts';
import type { FileEntry } from '../../git/changed-file.ts';
import { diffFiles } from '../../git/diff.ts';
import { entryOf } from '../../git/hunks.ts';
import { markLeftOut } from '../../git/left-out.ts';
import { commitMessages } from '../../git/log.ts';
import { refuseHuge } from '../../git/size-limit.ts';
import type { Target } from '../../git/target-types.ts';
import { type Known, knowledgeForReview } from '../../memory/knowledge-section.ts';
import type { Requirement } from '../../report/review-result.ts';
import type { Outcome } from '../../store/runs.ts';
import { listSome } from '../../text/count.ts';
import type { Wanted } from './incremental.ts';
import type { ReviewOptions } from './options.ts';
import { type Since, sinceLastRound } from './since.ts';
import { standingOutcome } from './standing.ts';
import { sarifClaims } from './tool-claims.ts';

/** Everything that a review is pinned to when it starts. */
export interface ReviewPlan extends Omit<Since, 'files'> {
  target: Target;
  config: Config;
  wanted: Wanted;
  /** The team as the user or the config set it, and the reviewers to add to any team. */
  team?: Record<string, number>;
  add: string[];
  round: number;
  /** What this round covers, with the left-out files. */
  files: FileEntry[];
  /** For each persona, the paths that call for it. */
  matches: Record<string, string[]>;
  checks: Claim[];
  /** The other tools that gave their whole results this round. */
  tools: string[];
  /** The branch's requirements as last rated, when this request brings no others. */
  inherited: { text: string; items: Requirement[] } | null;
  context: ReviewContext;
  /** The pitfalls and decisions about these files. Absent from a run that an earlier release planned. */
  knowledge?: Known[];
  warnings: string[];
}

export function reviewable<File extends FileEntry>(files: readonly File[]): File[] {
  return files.filter(({ leftOut }) => !leftOut);
}

/** Pins a review's input, or says why there is nothing to review. */
export function planReview({ repo, store }: Workspace, options: ReviewOptions, target: Target): ReviewPlan | Outcome {
  refuseHuge(repo, target);
  const { config, warnings } = loadTrustedConfig(repo, target.trusted);
  const change = diffFiles(repo, target.base, target.head, target.paths);
  markLeftOut(repo, target, change, config.review.exclude);
  const tools = sarifClaims(repo, target, change, options.sarif);
  const checks = [...runChecks(change), ...tools.claims];
  if (reviewable(change).length === 0 && checks.length === 0) return nothingIn(target, change);

  const byAgents = options.depth !== 'checks';
  const team = options.team ? parseTeam(options.team) : options.depth === 'deep' ? undefined : config.review.team;
  const add = [...config.review.add, ...options.add];
  const named = add.length > 0 ? parseTeam(add.join(',')) : {};
  const wanted = { depth: options.depth, team: { ...named, ...team }, requirements: options.requirements };
  const since = sinceLastRound({ repo, store }, target, change, wanted, options.full);
  const { files, earlier } = since;
  const last = byAgents ? store.reviews.latestOn(target.branch) : undefined;

  const { personas, warnings: personaWarnings } = loadPersonas(repo, target.trusted);
  const toReview = reviewable(files);
  const matches = matchPersonas(personas, toReview);
  // Chosen here only to refuse an unknown focus before a run exists.
  chooseTeam({ personas, files: toReview, matches, deep: false, team, add });

  const known = new Set(
    earlier.filter(({ code }) => code === 'same').map(({ finding }) => `${finding.path}:${finding.line}`),
  );
  const news = checks.some(({ path, line }) => !known.has(`${path}:${line}`));
  const toSettle = earlier.some(({ finding, touched }) => touched && isUnsettled(finding));
  if (last && toReview.length === 0 && !news && !toSettle) return standingOutcome(store, last);

  const text = last?.result.requirementsText;
  const inherits = last && text && (options.requirements ?? text) === text;
  const paths = toReview.map(({ path }) => path);
  const context = gatherContext({ repo, target, paths, config, commits: commitMessages(repo, target) });
  return {
    target,
    config,
    wanted,
    team,
    add,
    round: (last?.result.round ?? 0) + 1,
    ...since,
    files: files.map(entryOf),
    matches,
    checks,
    tools: tools.finished ?? [],
    inherited: inherits ? { text, items: last.result.requirements } : null,
    context,
    knowledge: byAgents ? knowledgeForReview({ repo, store }, target, paths) : [],
    warnings: [...warnings, ...tools.warnings, ...personaWarnings, ...context.warnings],
  };
}

function nothingIn(target: Target, change: readonly FileEntry[]): Outcome {
  const leftOut = listSome(change.map(({ path, leftOut: why }) => `${path} (${why})`));
  const summary = leftOut
    ? `Nothing to review in ${target.label}: only left-out files changed: ${leftOut}.`
    : `Nothing to review: no changes in ${target.label}. Name a commit, a range or a branch, or give --base.`;
  return { verdict: null, summary, report: null, ok: true };
}
