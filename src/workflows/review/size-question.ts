import { sizeOf } from '../../context/shards.ts';
import type { Flow } from '../../engine/flow.ts';
import { groupBy } from '../../group-by.ts';
import type { Outcome } from '../../store/runs.ts';
import { count } from '../../text/count.ts';
import { printable } from '../../text/printable.ts';
import { reviewable } from './plan.ts';
import type { Review } from './review.ts';
import { RELATED_SHARE } from './reviewers.ts';
import { type Reviewer, seatTeam } from './seats.ts';

const CHARACTERS_PER_TOKEN = 4;
/** A brief's role, reading guide and report shape. */
const FIXED_CHARACTERS = 5000;

export interface Cost {
  agents: number;
  characters: number;
}

export function costOf(review: Review): Cost {
  const { depth } = review.plan.wanted;
  if (depth === 'checks' || reviewable(review.plan.files).length === 0) return { agents: 0, characters: 0 };
  const team = seatTeam(review, []);
  const withLead = depth !== 'quick';
  return { agents: team.length + Number(withLead), characters: briefCharacters(review, team, withLead) };
}

/** Whether to go on. The user is asked only about more agents than `limit`. */
export function acceptsCost(flow: Flow, what: string, costs: readonly Cost[], limit: number): boolean {
  const total = (key: keyof Cost): number => costs.reduce((sum, cost) => sum + cost[key], 0);
  if (total('agents') <= limit) return true;
  const tokens = Number((total('characters') / CHARACTERS_PER_TOKEN).toPrecision(2));
  const question = `Reviewing ${what} takes ${count(total('agents'), 'agent')}, with briefs of about ${count(tokens, 'token')} in all. What they look up, and any discussion of findings, costs more. Go on?`;
  return flow.ask('go-on', question, ['yes', 'no']) === 'yes';
}

/** Asks before a review with many agents. Gives the run's outcome if the user declines. */
export function askAboutSize(review: Review): Outcome | undefined {
  const { flow, plan } = review;
  const { cost, shards } = flow.once('size', () => ({ cost: costOf(review), shards: review.shards().length }));
  const what = `${plan.target.label} (${count(reviewable(plan.files).length, 'file')} in ${count(shards, 'shard')})`;
  if (acceptsCost(flow, what, [cost], plan.config.review.ask_over_jobs)) return undefined;
  const summary = `Nothing was reviewed in ${plan.target.label}, and no agent was started. To review a part at a time, add \`-- <path>\` to the command. ${largestFolders(review)}`;
  return { verdict: null, summary, report: null, ok: true };
}

function briefCharacters(review: Review, team: Reviewer[], withLead: boolean): number {
  const { context, config } = review.plan;
  const shards = review.shards();
  const common = context.sources.reduce((sum, { text }) => sum + text.length, FIXED_CHARACTERS);
  const checklists = new Map(review.personas().map(({ focus, checklist }) => [focus, checklist.length]));
  const overview = Math.min(config.review.shard_size, sizeOf(shards.flat())) / 2;
  const briefs = team.map((seat) => {
    const mine = new Set(seat.files);
    const diff = sizeOf((shards[seat.shard ?? 0] ?? []).filter(({ path }) => mine.has(path)));
    const code = seat.across ? overview : diff * (1 + RELATED_SHARE);
    return seat.checklists.reduce((sum, focus) => sum + (checklists.get(focus) ?? 0), common + code);
  });
  return briefs.reduce((sum, size) => sum + size, withLead ? common + overview : 0);
}

/** The folders just below the one that holds the whole change. */
function largestFolders({ plan }: Review): string {
  const paths = reviewable(plan.files).map(({ path }) => path.split('/'));
  const [first = []] = paths;
  let depth = 0;
  while (depth < first.length - 1 && paths.every((path) => path[depth] === first[depth])) depth++;
  const nested = paths.filter(({ length }) => length > depth + 1);
  const folders = groupBy(nested, (path) => path.slice(0, depth + 1).join('/'));
  const largest = [...folders].sort(([, a], [, b]) => b.length - a.length).slice(0, 3);
  const named = largest.map(([folder, files]) => `${printable(folder)} (${count(files.length, 'file')})`);
  return named.length > 0 ? `The largest folders: ${named.join(', ')}.` : 'A path can be a glob.';
}
