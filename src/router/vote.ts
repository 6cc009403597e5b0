import type { Clause } from './clauses.ts';
import {
  ADVICE,
  CAUSES,
  CODE_THINGS,
  COMPLAINTS,
  GIT_THINGS,
  PLANS,
  QUALITY,
  REMARKS,
  REVIEWS,
  SMALL_TALK,
  SYMPTOMS,
  WISHES,
  WORK,
} from './cues.ts';
import type { Vote } from './intent.ts';
import { readRequest } from './read-request.ts';
import { table } from './table.ts';

const RELIEF = table(
  'no_errors no_error no_more works_now working_now is_fixed fixed_it that_worked it_works no_problem not_bad no_worries never_mind not_now not_yet my_bad my_mistake i_was_wrong no_longer_fails',
);
const ABOUT_TALK = table('i_asked i_meant i_said i_wanted');
const OUR_CHOICE = table('we why_not');
const OPINION = table('think_of think_about');
const SUGGESTIONS = table(
  'shouldnt_we shouldnt_it shouldnt_this shouldnt_that can_this_be can_that_be could_this_be could_that_be could_the',
);
/** Asks where the repository stands, not how git is used by the code. */
const STATE = table(
  'did_you did_we have_you are_we am_i committed pushed merged uncommitted staged unstaged up_to_date status',
);
const OWN_DOINGS = /^(?:ill|let me|i will|im going to) /;
const ANOTHER = table(
  'another one_more time_for id_like i_want need needs full final thorough code_review pr_review branch_review',
);
const COMMENTS = table('the_comments any_comments some_comments comments_on comments_in comment_on feedback_on');
const PULLS = table('pr pull_request github #n');
const HYPOTHETICAL = table(
  'what_happens how_does how_do how_are how_is where_is where_are where_do where_does which what_does if what_errors when_it do_we does_it does_this',
);

function readQuestion(clause: Clause): Vote {
  if (clause.has(SMALL_TALK)) return ['CHAT', 2];
  if (clause.has(QUALITY) || (clause.has(OPINION) && clause.opensWith(WORK, 8))) return ['REVIEW', 2.6];
  if (clause.opensWith(SUGGESTIONS, 1) && !clause.has(SYMPTOMS)) return ['IMPLEMENT', 2.4];
  const asksCause = clause.has(CAUSES);
  if (clause.has(SYMPTOMS) && (asksCause || !clause.has(HYPOTHETICAL))) return ['DEBUG', asksCause ? 3.2 : 2.4];
  if (asksCause && clause.has(COMPLAINTS) && !clause.opensWith(OUR_CHOICE, 4)) return ['DEBUG', 2.6];
  if (clause.has(ADVICE)) return ['PLAN', 3];
  if (clause.has(GIT_THINGS) && clause.has(STATE) && !clause.has(CODE_THINGS) && !clause.has(HYPOTHETICAL))
    return ['GIT', 2.2];
  // A question of two words leans wholly on the conversation.
  return clause.words.length < 3 && !clause.has(CODE_THINGS) ? ['CHAT', 1] : ['EXPLORE', 2.3];
}

function readStatement(clause: Clause): Vote {
  if (clause.has(RELIEF)) return ['CHAT', 1.5];
  if (clause.has(WISHES) && clause.opensWith(PLANS, 6)) return ['PLAN', 3];
  if (clause.opensWith(REVIEWS, 5) && clause.has(ANOTHER)) return ['REVIEW', 2.5];
  if (clause.has(SYMPTOMS)) return ['DEBUG', clause.has(WISHES) ? 1.9 : 2.6];
  if (clause.has(WISHES)) return ['IMPLEMENT', 2.4];
  if (clause.has(COMPLAINTS) && clause.words.length > 3 && !clause.has(ABOUT_TALK)) return ['DEBUG', 1.3];
  if (clause.has(GIT_THINGS) && !clause.has(CODE_THINGS) && clause.words.length < 9) return ['GIT', 0.9];
  return clause.has(CODE_THINGS) || clause.words.length > 6 ? ['IMPLEMENT', 0.8] : ['CHAT', 0.5];
}

function speaksOfRemarks(clause: Clause): boolean {
  if (clause.kind === 'build' || clause.kind === 'git' || clause.opensWith(HYPOTHETICAL, 1)) return false;
  if (clause.mood !== 'request' && clause.has(SYMPTOMS)) return false;
  return clause.has(REMARKS) || (clause.has(COMMENTS) && clause.has(PULLS));
}

/** What one clause asks for, and how plainly: 3 is an outright request, and under 2 a guess. */
export function voteOf(clause: Clause): Vote {
  if (clause.negated || OWN_DOINGS.test(clause.words.join(' ')) || clause.words.at(-1) === 'later') return ['CHAT', 0];
  if (speaksOfRemarks(clause)) return ['RESOLVE', 4.5];
  if (clause.mood === 'request') return readRequest(clause);
  return clause.mood === 'question' ? readQuestion(clause) : readStatement(clause);
}
