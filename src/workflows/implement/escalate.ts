import { modelFor } from '../../config/models.ts';
import { TIERS, type Tier } from '../../store/tasks.ts';
import { tierAfter } from '../../tasks/record-gate.ts';
import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { convene } from '../council/convene.ts';
import { firstLine } from '../editing/land-change.ts';
import { type Implementing, type Setback, union } from './implementing.ts';

const MOST_QUESTIONS = 3;
const LONGEST_FAILURE = 2500;
const STOP = /^\W*(stop|no|quit|cancel|abort|give up)(\W+(please|here|now|it|thanks))*\W*$/i;

/** The model that the failures so far have earned. The council sits on opus. */
export function coderModel(implementing: Implementing): string {
  const { model, tier } = startOf(implementing);
  const now = tierOf(implementing);
  const wanted = now === 'council' ? 'opus' : now;
  return wanted === tier ? model : wanted;
}

/** Counts a failure, and finds help where the ladder has run out. False, with the run stopped, if none is left. */
export function escalate(implementing: Implementing, setback: Setback): boolean {
  const { books, flow } = implementing;
  const before = tierOf(implementing);
  const last = books.turns.at(-1);
  const tried = `On ${last?.model}, the coder said: ${last?.report?.summary ?? 'nothing.'}`;
  books.failures.push(
    clip(`${tried}\nIt failed at the ${setback.stage}:\n${setback.errors.join('\n')}`, LONGEST_FAILURE),
  );
  const to = tierOf(implementing);
  if (to !== before) flow.atomically(`raised-${to}`, () => flow.store.events.log('run.escalated', { to }, flow.run.id));
  if (to !== 'council' || askCouncil(implementing) || askUser(implementing, setback)) return true;
  books.stopped = setback;
  return false;
}

function startOf({ config, options }: Implementing): { model: string; tier: Tier } {
  const model = options.eco ? 'haiku' : modelFor(config, 'edit');
  // A model from outside the ladder was chosen on purpose, so it is kept to the end.
  return { model, tier: TIERS.find((tier) => tier !== 'council' && model.includes(tier)) ?? 'opus' };
}

function tierOf(implementing: Implementing): Tier {
  return tierAfter(startOf(implementing).tier, implementing.books.failures.length, implementing.options.eco);
}

function askCouncil({ flow, config, plan, books }: Implementing): boolean {
  if (books.hasConvened) return false;
  books.hasConvened = true;
  const problem = [`Coders keep failing to implement this: ${plan.title}`, plan.goal, ...plan.criteria].join('\n');
  const files = union(books.scope, books.files);
  const ruling = convene(flow.within('council'), config, { problem, attempts: [...books.failures], files });
  if ('failure' in ruling) {
    books.notes.push(`The council gave no guidance: ${ruling.failure}`);
    return false;
  }
  books.guidance = ruling.guidance;
  books.notes.push(`The council was convened after ${count(books.failures.length, 'failed attempt')}.`);
  return true;
}

function askUser({ flow, books }: Implementing, setback: Setback): boolean {
  if (books.timesAsked === MOST_QUESTIONS) return false;
  const question = `${count(books.failures.length, 'attempt has', 'attempts have')} failed, and the council could not help. The last: ${clip(oneLine(firstLine(setback)), 300)} Stop and leave the work uncommitted, retry, or say what the coder should try?`;
  const answer = flow.askOpenly(`stuck-${++books.timesAsked}`, question, ['stop', 'retry']);
  if (STOP.test(answer)) return false;
  if (answer !== 'retry') books.guidance = answer;
  return true;
}
