import { WORKFLOWS } from '../workflows/catalog.ts';
import type { Verb } from './call.ts';
import { doctor } from './verbs/doctor.ts';
import { findingsMerge } from './verbs/findings-merge.ts';
import { history } from './verbs/history.ts';
import { show } from './verbs/show.ts';
import { abandon, answer, next, startVerb, submit } from './verbs/steps.ts';
import { terminalVerb } from './verbs/terminal.ts';

/** In the order that help lists them. */
export const VERBS: readonly Verb[] = [
  ...WORKFLOWS.map(terminalVerb),
  show,
  history,
  findingsMerge,
  doctor,
  ...WORKFLOWS.map(startVerb),
  next,
  submit,
  answer,
  abandon,
];

/** Words that only hold other verbs. */
export const GROUPS: Record<string, string> = {
  start: 'start or resume a run that another program will drive',
  findings: 'work with findings',
};
