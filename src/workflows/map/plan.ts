import { loadTrustedConfig } from '../../config/load.ts';
import type { Config } from '../../config/schema.ts';
import { importGraph } from '../../context/imports/graph.ts';
import { gatherContext, type ReviewContext } from '../../context/standards.ts';
import type { Request, Workspace } from '../../engine/workflow.ts';
import { diffFiles } from '../../git/diff.ts';
import { entryOf } from '../../git/hunks.ts';
import { markLeftOut } from '../../git/left-out.ts';
import { commitMessages } from '../../git/log.ts';
import { refuseHuge } from '../../git/size-limit.ts';
import type { Target } from '../../git/target-types.ts';
import { type Known, knowledgeForReview } from '../../memory/knowledge-section.ts';
import { amountFlag } from '../amount-flag.ts';
import { askedTarget } from '../review/asked-target.ts';
import { rejectRivals, reviewOptions } from '../review/options.ts';
import { computeTopology, type Topology } from './topology.ts';

/** Everything that a map is pinned to when it starts. */
export interface MapPlan {
  target: Target;
  computed: Topology;
  /** Null for the computed map alone. */
  team: MapTeam | null;
}

export interface MapTeam {
  config: Config;
  analysts: number;
  mappers: number;
  requirements: string | null;
  context: ReviewContext;
  knowledge: Known[];
}

const MOST_AGENTS = 10;

export function planMap(workspace: Workspace, request: Request, warn: (message: string) => void): MapPlan {
  const { repo } = workspace;
  const options = reviewOptions(repo, request);
  const byAgents = options.depth !== 'checks';
  const [analysts, mappers] = ['analysts', 'mappers'].map((flag) => {
    rejectRivals({ '--no-agents': !byAgents, [`--${flag}`]: request.flags[flag] });
    return amountFlag(request, flag, MOST_AGENTS);
  });
  const { target, requirements, warnings: aboutTarget } = askedTarget(repo, options);
  refuseHuge(repo, target);
  const { config, warnings } = loadTrustedConfig(repo, target.trusted);
  for (const warning of [...aboutTarget, ...warnings]) warn(warning);

  const change = diffFiles(repo, target.base, target.head, target.paths);
  markLeftOut(repo, target, change, config.review.exclude);
  const readable = change.filter(({ leftOut }) => !leftOut);
  const paths = readable.map(({ path }) => path);
  const deleted = readable.filter(({ status }) => status === 'deleted').map(({ path }) => path);
  const before = deleted.length > 0 ? importGraph(workspace, target.base, deleted) : [];
  const graph = new Map([...importGraph(workspace, target.head, paths), ...before]);
  const computed = computeTopology(change.map(entryOf), graph);
  if (!byAgents && options.requirements) warn('Only agents rate requirements, so --no-agents leaves them out.');
  if (!byAgents || paths.length === 0) return { target, computed, team: null };

  const context = gatherContext({ repo, target, paths, config, commits: commitMessages(repo, target) });
  context.warnings.forEach(warn);
  const team = {
    config,
    analysts: analysts ?? config.map.analysts,
    mappers: mappers ?? config.map.mappers,
    requirements,
    context,
    knowledge: knowledgeForReview(workspace, target, paths),
  };
  return { target, computed, team };
}
