import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import { type Matter, proposalText } from './councillors.ts';
import { deliberate } from './deliberate.ts';

/** The winning diagnosis, for the brief of one more attempt. To convene twice in a run, use `flow.within`. */
export function convene(flow: Flow, config: Config, matter: Matter): { guidance: string } | { failure: string } {
  const ruling = deliberate(flow, config, matter);
  return 'failure' in ruling ? ruling : { guidance: [proposalText(ruling.winner), ...ruling.notes].join('\n') };
}
