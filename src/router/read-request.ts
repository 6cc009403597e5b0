import { type Clause, NAME } from './clauses.ts';
import {
  CAUSES,
  CHECKS,
  COMPLAINTS,
  FEEDBACK,
  GIT_OBJECTS,
  GIT_THINGS,
  PLANS,
  QUALITY,
  REVIEWS,
  SYMPTOMS,
  TRIVIAL,
  WHOLE_PROCESS,
  WORK,
} from './cues.ts';
import type { Vote } from './intent.ts';
import { table } from './table.ts';

const PRODUCING = table('write create make draft give_me put update define prepare do start run spawn launch');
const CHORES = table(
  'create make update delete remove switch rename clean cleanup drop write generate move set_up edit change reword use mark put prepare draft redo rewrite',
);
/** Git's own verbs that are as often said of code. */
const TWO_SENSES = table('merge pull fetch reset sync tag revert stage clone');
const POINTERS = table('it this that them everything all changes latest and');
const TEXTS = table('docs readme documentation formatting layout styling style naming grammar');
const LISTED = table('comments comment issues feedback them these those all threads suggestions');
const ASKER = table('me us what how where which');
const IN_CODE = table('function method class handler hook script code logic when if');
const LEAVINGS = table(
  'add_everything back_to_main untracked into_commits two_commits separate_commits with_main from_main committed pushed',
);
const DELIBERATION = table('how_we_want how_we_should how_we_could how_we_can how_best what_we_should best_way');
const PROGRAM_VERBS = table('check validate verify see list count show tell read run wait scan compare');
const OPEN_QUESTIONS = table('if whether what why how where which');
const LIGHT_VERBS = table('do try start ignore test exit say');
const REPEATS = table('again for_now server yourself');
const LOGS = table('logs the_log');
const MEANS = table('by');
const TESTS = table('test tests');
const PAST_WORK = table('the_same plan design spec fix change changes suggestion suggestions option');

/** What a clause that asks for something asks for. */
export function readRequest(clause: Clause): Vote {
  const { verb = '', words } = clause;
  if (clause.has(LEAVINGS) && words.length < 9 && (clause.kind ?? 'build') === 'build') return ['GIT', 2.2];
  if (clause.kind !== 'build' && clause.has(DELIBERATION)) return ['PLAN', 3.5];
  if (isBehaviour(clause)) return ['IMPLEMENT', 2.4];
  switch (clause.kind) {
    case 'build':
      if (PRODUCING.has(verb) && clause.opensWith(PLANS, 4)) return ['PLAN', 4];
      if (verb === 'use' && clause.opensWith(REVIEWS, 4)) return ['REVIEW', 3];
      if (CHORES.has(verb) && isChore(clause)) return ['GIT', 2];
      if (/^(apply|handle|implement|work_on)$/.test(verb) && clause.opensWith(FEEDBACK, 5)) return ['RESOLVE', 5];
      if (verb === 'keep' && words.length < 4) return ['CHAT', 1];
      return words.length <= 1 + Number(words[1] === 'up') && verb !== 'implement'
        ? ['IMPLEMENT', 1]
        : ['IMPLEMENT', 3];
    case 'fix':
      if (clause.opensWith(GIT_OBJECTS, 4) && words.some((word) => word.startsWith('conflict'))) return ['GIT', 3];
      if (clause.has(FEEDBACK)) return ['RESOLVE', 5];
      if (clause.has(SYMPTOMS)) return ['DEBUG', 4];
      if (clause.opensWith(MEANS, 4)) return ['IMPLEMENT', 3];
      if (clause.has(CHECKS)) return ['DEBUG', 3];
      if (/^(address|resolve)$/.test(verb) && clause.opensWith(LISTED, 4)) {
        // Issues "in" something that is named are that thing's own.
        return words.includes(NAME) ? ['DEBUG', 2.5] : ['RESOLVE', 2.5];
      }
      return clause.has(TRIVIAL) || clause.has(TEXTS) ? ['IMPLEMENT', 3] : ['DEBUG', 2.5];
    case 'debug':
      return /^(investigate|look_into)$/.test(verb) && !isTroubled(clause) && !clause.has(CAUSES)
        ? ['EXPLORE', 2]
        : ['DEBUG', 4];
    case 'review':
      return ['REVIEW', 4];
    case 'check':
      return readCheck(clause);
    case 'plan':
      return ['PLAN', 3.5];
    case 'explore':
      if (clause.opensWith(PLANS, 5) && verb === 'give_me') return ['PLAN', 3.5];
      if (clause.has(QUALITY) || (verb === 'give_me' && clause.has(REVIEWS))) return ['REVIEW', 3];
      if (clause.has(SYMPTOMS) && (clause.has(CAUSES) || verb === 'find' || verb === 'dig')) return ['DEBUG', 3];
      // "Show me" asks for an answer; "show the time" for a feature.
      if (verb === 'show' && !clause.opensWith(ASKER, 2)) return ['IMPLEMENT', 2];
      return clause.opensWith(GIT_THINGS, 5) && !words.includes('how') ? ['GIT', 2] : ['EXPLORE', 2.5];
    case 'git': {
      const ofCode =
        TWO_SENSES.has(verb) && words.length > 2 && !clause.has(GIT_THINGS) && !clause.opensWith(POINTERS, 2);
      return ofCode ? ['IMPLEMENT', 2] : ['GIT', 2.2];
    }
    case 'run':
      if (PRODUCING.has(verb) && clause.has(WHOLE_PROCESS) && words.includes('pipeline')) return ['PIPELINE', 4];
      if (PRODUCING.has(verb) && clause.opensWith(REVIEWS, 6)) return ['REVIEW', 4];
      if (clause.opensWith(GIT_OBJECTS, 5)) return ['GIT', 2];
      if (/^(do|go|proceed|continue|start|execute)$/.test(verb) && clause.has(PAST_WORK)) return ['IMPLEMENT', 2];
      return ['CHAT', clause.has(TESTS) ? 1.2 : 1];
    default:
      if (clause.opensWith(PLANS, 4) || words[0] === 'talk') return ['PLAN', 2.5];
      if (clause.opensWith(REVIEWS, 4)) return ['REVIEW', 3];
      return clause.opensWith(GIT_OBJECTS, 4) ? ['GIT', 2] : ['IMPLEMENT', words.length > 2 ? 2 : 0.5];
  }
}

/** Verbs of looking and doing ask for code when it is the program that should look or do. */
function isBehaviour(clause: Clause): boolean {
  const { verb = '', words } = clause;
  if (words.length < 4 || clause.has(GIT_OBJECTS) || clause.has(REVIEWS)) return false;
  if (clause.ofUs && PROGRAM_VERBS.has(verb)) return !clause.opensWith(OPEN_QUESTIONS, 2) && !clause.has(SYMPTOMS);
  return LIGHT_VERBS.has(verb) && !clause.has(REPEATS) && !clause.has(WHOLE_PROCESS);
}

function isChore(clause: Clause): boolean {
  return clause.opensWith(GIT_OBJECTS, clause.verb === 'put' ? 6 : 4) && !clause.has(IN_CODE);
}

function isTroubled(clause: Clause): boolean {
  return clause.has(SYMPTOMS) || (clause.has(CAUSES) && clause.has(COMPLAINTS));
}

function readCheck(clause: Clause): Vote {
  if (clause.has(QUALITY)) return ['REVIEW', 3];
  if (clause.verb === 'make_sure') return ['IMPLEMENT', 1.5];
  if (clause.has(FEEDBACK)) return ['RESOLVE', 2.6];
  if (isTroubled(clause) || clause.has(LOGS)) return ['DEBUG', 3];
  if (clause.opensWith(WORK, 6)) return ['REVIEW', 2.45];
  const looksBack = clause.verb?.startsWith('double') || (clause.words.length <= 3 && clause.opensWith(POINTERS, 2));
  return looksBack ? ['REVIEW', 2] : ['EXPLORE', 2];
}
