import { modelFor } from '../../config/models.ts';
import { chooseTeam, type Seat } from '../../context/team.ts';
import { reviewable } from './plan.ts';
import type { Review } from './review.ts';

export type Reviewer = Seat & { model: string };

/** The team for this round, with any reviewers that the lead asked for. */
export function seatTeam(review: Review, extra: readonly string[]): Reviewer[] {
  const { files, matches, wanted, team, add, config } = review.plan;
  const personas = review.personas();
  const request = { personas, files: reviewable(files), matches, deep: wanted.depth === 'deep', team };
  const seated = chooseTeam({ ...request, add });
  const missing = extra.filter((focus) => !seated.some((seat) => seat.focus === focus));
  return chooseTeam({ ...request, add: [...add, ...missing] }).map((seat) => {
    const persona = personas.find(({ focus }) => focus === seat.focus);
    return { ...seat, model: modelFor(config, 'reviewer', persona) };
  });
}

/** How many agents had each focus. */
export function teamShape(team: readonly Reviewer[]): Record<string, number> {
  const shape: Record<string, number> = {};
  for (const { focus } of team) shape[focus] = (shape[focus] ?? 0) + 1;
  return shape;
}
