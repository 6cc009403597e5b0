import type { Clause } from './clauses.ts';
import { FEEDBACK, NO_CHANGES, WHOLE_PROCESS } from './cues.ts';
import type { Message } from './own-words.ts';
import { table } from './table.ts';
import { voteOf } from './vote.ts';

/** Lightest first, which is how a tie is settled. */
export const INTENTS = [
  'CHAT',
  'GIT',
  'EXPLORE',
  'PLAN',
  'REVIEW',
  'DEBUG',
  'IMPLEMENT',
  'RESOLVE',
  'PIPELINE',
] as const;
export type Intent = (typeof INTENTS)[number];
export type Vote = [intent: Intent, weight: number];

export interface Reading {
  intent: Intent;
  /** The weight of the strongest clause for it. */
  strength: number;
}

/** Further clauses for an intent add this share of their weight, so that many asides do not outvote one request. */
const ECHO = 0.25;
const MOST_ECHO = 1.5;

const TRIED = table('i_ran i_tried i_just i_clicked i_enabled i_installed i_opened i_tested when_i i_see im_seeing');
/** A condition or a purpose, which only qualifies a request beside it. */
const QUALIFIERS = table('if when whenever unless because in_case that_we');

/** Building and then reviewing, asked for in one breath. */
function isPipeline(clauses: Clause[], votes: Vote[], message: Message): boolean {
  const built = votes.findIndex(([intent, weight]) => intent === 'IMPLEMENT' && weight >= 1);
  if (built < 0 || message.headings > 1 || clauses[built]?.mood !== 'request') return false;
  const whole = clauses.some(
    (clause) => clause.has(WHOLE_PROCESS) && !clause.words.some((word) => word.startsWith('test')),
  );
  return whole || votes.slice(built).some(([intent, weight]) => intent === 'REVIEW' && weight >= 4);
}

export function readIntent(message: Message, clauses: Clause[], all: Clause): Reading {
  const requests = clauses.some(({ mood }) => mood === 'request');
  let votes = clauses.map((clause): Vote => {
    const [intent, weight] = voteOf(clause);
    return [intent, requests && clause.opensWith(QUALIFIERS, 1) ? weight / 2 : weight];
  });
  if (isPipeline(clauses, votes, message)) return { intent: 'PIPELINE', strength: 4 };
  // Whoever says what to change has found the cause already.
  if (votes.some(([intent, weight]) => intent === 'IMPLEMENT' && weight >= 3)) {
    votes = votes.filter(([intent, weight]) => intent !== 'DEBUG' || weight > 2.6);
  }
  // A mild complaint about something that the user has tried is a report of a fault.
  if (votes.some(([intent]) => intent === 'DEBUG') && all.has(TRIED)) votes.push(['DEBUG', 2.7]);
  if (message.hasError) votes.push(['DEBUG', 2.8]);
  // A document's own sentences describe the work. The line that hands it over says what to do with it.
  if (message.headings > 1) votes = votes[0] && votes[0][1] >= 3 ? [votes[0]] : [['IMPLEMENT', 3]];
  if (all.has(NO_CHANGES) && votes.some(([intent, weight]) => intent === 'PLAN' && weight > 2)) votes.push(['PLAN', 5]);
  // "Fix them" takes its meaning from what stands beside it.
  if (all.has(FEEDBACK) && clauses.some((clause) => clause.kind === 'fix' && !clause.negated))
    votes.push(['RESOLVE', 3.5]);

  let best = { intent: 'CHAT' as Intent, strength: 0, score: 0 };
  for (const intent of INTENTS) {
    const weights = votes.filter(([voted]) => voted === intent).map(([, weight]) => weight);
    const strength = Math.max(0, ...weights);
    const echo = intent === 'CHAT' ? 0 : (weights.reduce((sum, weight) => sum + weight, 0) - strength) * ECHO;
    const score = strength + Math.min(echo, MOST_ECHO);
    if (score > best.score) best = { intent, strength, score };
  }
  return best;
}
