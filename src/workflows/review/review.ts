import type { Persona } from '../../context/personas.ts';
import type { RelatedCode } from '../../context/related/related-code.ts';
import type { Shard } from '../../context/shards.ts';
import type { Flow } from '../../engine/flow.ts';
import type { ReviewPlan } from './plan.ts';
import type { ReviewedCode } from './reviewed-code.ts';

/** What every phase of one review works with. */
export interface Review {
  flow: Flow;
  plan: ReviewPlan;
  code: ReviewedCode;
  /** Read on first use: most replays need none. */
  personas(): Persona[];
  /** One, for a change that fits a brief. */
  shards(): Shard[];
  /** What each reviewable file imports. */
  imports(): Map<string, string[]>;
  /** For briefs alone, since it searches the repository. */
  related(): RelatedCode;
}
