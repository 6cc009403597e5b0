import { questionTold } from '../engine/told.ts';
import type { HookCall } from './hook-call.ts';

/** What the user last typed or picked. */
interface Choice {
  text: string;
  /** By run, the question that the conversation had been given by then. */
  questions: Record<string, string>;
}

const LONGEST = 4000;

/** Keeps what the user has just typed or picked, if it could be a choice for Muster. Their next prompt replaces it. */
export function noteUserChoice(call: HookCall, text: string): void {
  const { store, input } = call;
  if (!store) return;
  const isCommand = text.startsWith('/muster:');
  const runs = !isCommand && call.drivesRun ? store.runs.drivenBy(input.session_id) : [];
  const open = runs.flatMap(({ id }) => {
    const question = openQuestion(call, id);
    return question === undefined ? [] : [[id, question]];
  });
  const choice: Choice = { text: text.slice(0, LONGEST), questions: Object.fromEntries(open) };
  if (isCommand || open.length > 0) store.notes.set(keyOf(call), choice);
  else if (store.notes.get(keyOf(call)) !== undefined) store.notes.delete(keyOf(call));
}

/** Whether this call of Muster's CLI does what the user has just chosen. */
export function userChose(call: HookCall, args: string[]): boolean {
  const choice = call.store?.notes.get<Choice>(keyOf(call));
  if (!choice?.questions) return false;
  if (args[0] === 'answer') return userAnswered(call, choice, args[1] ?? '', args.slice(2).join(' '));
  const typed = wordsIn(choice.text.replace('/muster:', ''));
  const needed = wordsIn(args.filter((arg) => arg !== 'start' && arg !== '--reason').join(' '));
  // A verb that merely occurs in another command's words, as in "review the post handler", was not chosen.
  return choice.text.startsWith('/muster:') && typed[0] === needed[0] && needed.every((word) => typed.includes(word));
}

function userAnswered(call: HookCall, { text, questions }: Choice, run: string, answer: string): boolean {
  // Words that were spoken before a question was put are no answer to it.
  if (questions[run] === undefined || questions[run] !== openQuestion(call, run)) return false;
  const given = wordsIn(answer);
  const typed = wordsIn(text);
  // An option of one word may be followed by remarks. Longer answers must be whole, but for a label's "(Recommended)".
  const readings = given.length === 1 ? [typed.slice(0, 1)] : [typed, wordsIn(text.replace(/\([^()]*\)\s*$/, ''))];
  const chosen = given.length > 0 && readings.some((words) => words.join(' ') === given.join(' '));
  // One answer is for one question.
  if (chosen) call.store?.notes.delete(keyOf(call));
  return chosen;
}

function openQuestion({ store, input }: HookCall, run: string): string | undefined {
  return store ? questionTold(store, input.session_id, run) : undefined;
}

function keyOf({ input }: HookCall): string {
  return `chose:${input.session_id}`;
}

function wordsIn(text: string): string[] {
  return text
    .toLowerCase()
    .split(/[\s"'`,!]+/)
    .filter(Boolean)
    .map((word) => word.replace(/(\w)[.:;]$/, '$1'));
}
