import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { convene } from '../council/convene.ts';
import { firstLine } from '../editing/land-change.ts';
import { type Implementing, type Setback, union } from './implementing.ts';
import { rungAfter } from './ladder.ts';

const MOST_QUESTIONS = 3;
const LONGEST_FAILURE = 2500;
const STOP = /^\W*(stop|no|quit|cancel|abort|give up)(\W+(please|here|now|it|thanks))*\W*$/i;

/** The tier and the coder's model that the failures so far have earned. */
export function rungOf({ config, options, books }: Implementing): ReturnType<typeof rungAfter> {
  return rungAfter(config, options.eco, books.failures.length);
}

/** Counts a failure, and finds help where the ladder has run out. False, with the run stopped, if none is left. */
export function escalate(implementing: Implementing, setback: Setback): boolean {
  const { books, flow } = implementing;
  const before = rungOf(implementing).tier;
  const last = books.turns.at(-1);
  const tried = `On ${last?.model}, the coder said: ${last?.report?.summary ?? 'nothing.'}`;
  books.failures.push(
    clip(`${tried}\nIt failed at the ${setback.stage}:\n${setback.errors.join('\n')}`, LONGEST_FAILURE),
  );
  const to = rungOf(implementing).tier;
  if (to !== before) flow.atomically(`raised-${to}`, () => flow.store.events.log('run.escalated', { to }, flow.run.id));
  if (to !== 'council' || askCouncil(implementing) || askUser(implementing, setback)) return true;
  books.stopped = setback;
  return false;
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
