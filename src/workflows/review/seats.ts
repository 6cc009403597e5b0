import { modelFor } from '../../config/models.ts';
import { chooseTeam, type Seat } from '../../context/team.ts';
import { reviewable } from './plan.ts';
import type { Review } from './review.ts';

export type Reviewer = Seat & {
  model: string;
  /** Its index among the shards, when there are several. */
  shard?: number;
  /** Set on the one who looks across the shards, and has no files to clear. */
  across?: true;
};

const CROSS_SHARD = 'cross-shard';
/** The default team's seats, shared out among the shards. Past this many shards, each has one reviewer. */
const SHARED_SEATS = 24;

/** The team for this round, with any reviewers that the lead asked for. */
export function seatTeam(review: Review, extra: readonly string[]): Reviewer[] {
  const { config } = review.plan;
  const personas = review.personas();
  const seats = review.shards().length > 1 ? seatShards(review, extra) : seatWhole(review, extra);
  const models = new Map(personas.map((persona) => [persona.focus, modelFor(config, 'reviewer', persona)]));
  return seats.map((seat) => ({ ...seat, model: models.get(seat.focus) ?? modelFor(config, 'reviewer') }));
}

function seatWhole(review: Review, extra: readonly string[]): Seat[] {
  const { files, matches, wanted, team, add } = review.plan;
  const personas = review.personas();
  const request = { personas, files: reviewable(files), matches, deep: wanted.depth === 'deep', team };
  const seated = chooseTeam({ ...request, add });
  const missing = extra.filter((focus) => !seated.some((seat) => seat.focus === focus));
  return missing.length > 0 ? chooseTeam({ ...request, add: [...add, ...missing] }) : seated;
}

/** The lead's extras join as checklists: a seat for each in every shard would pass the number that the user accepted. */
function seatShards(review: Review, extra: readonly string[]): Omit<Reviewer, 'model'>[] {
  const { plan } = review;
  const shards = review.shards();
  const entries = new Map(plan.files.map((file) => [file.path, file]));
  const matched = Object.entries(plan.matches).map(([focus, paths]) => ({ focus, paths: new Set(paths) }));
  const request = {
    personas: review.personas(),
    deep: plan.wanted.depth === 'deep',
    team: plan.team,
    add: plan.add,
    riders: extra,
    mostSeats: Math.max(1, Math.floor(SHARED_SEATS / shards.length)),
  };
  const seats = shards.flatMap((pieces, shard) => {
    const own = pieces.map(({ path }) => path);
    const files = own.flatMap((path) => entries.get(path) ?? []);
    const matches = Object.fromEntries(matched.map(({ focus, paths }) => [focus, own.filter((one) => paths.has(one))]));
    return chooseTeam({ ...request, files, matches }).map((seat) => ({
      ...seat,
      name: `s${shard + 1}-${seat.name}`,
      shard,
    }));
  });
  return [...seats, { name: CROSS_SHARD, focus: CROSS_SHARD, checklists: [], files: [], across: true }];
}

/** How many agents had each focus. With shards, as many as every shard had, since it stands for all the files. */
export function teamShape(team: readonly Reviewer[]): Record<string, number> {
  const shapes = new Map<number | undefined, Map<string, number>>();
  for (const { focus, shard } of team.filter(({ across }) => !across)) {
    const shape = shapes.get(shard) ?? new Map<string, number>();
    shapes.set(shard, shape.set(focus, (shape.get(focus) ?? 0) + 1));
  }
  const all = [...shapes.values()];
  const fewest = (focus: string): number => Math.min(...all.map((shape) => shape.get(focus) ?? 0));
  const focuses = [...(all[0]?.keys() ?? [])].filter((focus) => fewest(focus) > 0);
  return Object.fromEntries(focuses.map((focus) => [focus, fewest(focus)]));
}
