import { modelFor } from '../../config/models.ts';
import type { Config } from '../../config/schema.ts';
import { TIERS, type Tier } from '../../store/tasks.ts';
import { tierAfter } from '../../tasks/record-gate.ts';

/** The tier that this many failures have earned, and the model that a coder runs on there. */
export function rungAfter(config: Config, eco: boolean, failures: number): { tier: Tier; model: string } {
  const first = eco ? 'haiku' : modelFor(config, 'edit');
  // A model from outside the ladder was chosen on purpose, so it is kept to the end.
  const start = TIERS.find((tier) => tier !== 'council' && first.includes(tier)) ?? 'opus';
  const tier = tierAfter(start, failures, eco);
  // The council sits on opus.
  const wanted = tier === 'council' ? 'opus' : tier;
  return { tier, model: wanted === start ? first : wanted };
}
