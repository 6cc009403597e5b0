import { Clause, clausesOf, wordsOf } from './clauses.ts';
import { ALL_WORKTREES, BRANCH_WIDE, CODE_THINGS, FEEDBACK, INPUTS, NO_PROCESS, TRIVIAL, VAGUE, WIDE } from './cues.ts';
import { ENGLISH, FOREIGN } from './grammar.ts';
import { type Intent, type Reading, readIntent } from './intent.ts';
import { type Message, ownWords } from './own-words.ts';
import { table } from './table.ts';

export type Depth = 'QUICK' | 'GUIDED' | 'ORCHESTRATED';

export interface Route {
  intent: Intent;
  depth: Depth;
  allWorktrees: boolean;
  /** The source files that the prompt names, pasted text included. */
  files: string[];
  /** Whether the work takes input from outside. */
  takesInput: boolean;
}

const FILE =
  /^[\w@./-]+\.(?:[cm]?[jt]sx?|py|go|rs|java|kt|rb|php|cs|c|h|cpp|swift|sql|sh|s?css|html|vue|svelte|md|json|ya?ml|toml)$/;
const FOCUSED = table(
  'how_does how_do how_is how_are explain trace walk explore understand architecture flow research',
);
/** Below this, no clause asked for the intent: it is a guess from stray words. */
const ASKED = 2;

/** `implemented` is the depth of the conversation's last implementation, if no review has followed it yet. */
export function route(prompt: string, implemented?: Depth): Route {
  const message = ownWords(prompt);
  const all = new Clause('statement', wordsOf(message.text));
  const files = filesIn(`${message.text}\n${message.pasted}`);
  const quiet = { depth: 'QUICK', allWorktrees: false, files, takesInput: all.has(INPUTS) } as const;
  if (isForeign(message.text, all.words)) return { ...quiet, intent: 'CHAT' };
  const reading = readIntent(message, clausesOf(message.text), all);
  const { intent } = reading;
  const allWorktrees = (intent === 'REVIEW' || intent === 'RESOLVE') && all.has(ALL_WORKTREES);
  if (all.has(NO_PROCESS) || reading.strength < ASKED) return { ...quiet, intent, allWorktrees };
  const own = allWorktrees ? 'ORCHESTRATED' : depthOf(reading, message, all, files.length);
  // A review that names a branch or a pull request has said its own depth.
  const inherits = intent === 'REVIEW' && own === 'GUIDED' && implemented === 'ORCHESTRATED';
  return { ...quiet, intent, allWorktrees, depth: inherits ? implemented : own };
}

function filesIn(text: string): string[] {
  const names = text.split(/[\s`'"(),:;?!]+|\.(?:\s|$)/).filter((word) => word.length < 200 && FILE.test(word));
  return [...new Set(names)].filter((name) => !/^(?:node|next|vue)\.js$/i.test(name));
}

function isForeign(text: string, words: string[]): boolean {
  const otherScript = text.match(/[\u0370-\u1fff\u3040-\ud7ff]/g)?.length ?? 0;
  const english = words.filter((word) => ENGLISH.has(word)).length;
  const foreign = words.filter((word) => FOREIGN.has(word) || /[\u00df-\u024f]/.test(word)).length;
  return otherScript > english * 4 || foreign > english;
}

function depthOf({ intent, strength }: Reading, message: Message, all: Clause, files: number): Depth {
  const { length } = all.words;
  switch (intent) {
    case 'CHAT':
    case 'GIT':
      return 'QUICK';
    case 'EXPLORE':
      return all.has(FOCUSED) && all.has(CODE_THINGS) ? 'GUIDED' : 'QUICK';
    case 'RESOLVE':
    case 'PIPELINE':
      return 'ORCHESTRATED';
    case 'REVIEW':
      return strength > 2.4 && all.has(BRANCH_WIDE) && files === 0 && !all.has(FEEDBACK) ? 'ORCHESTRATED' : 'GUIDED';
    case 'PLAN':
      return strength >= 3 && (all.has(WIDE) || files > 2) ? 'ORCHESTRATED' : 'GUIDED';
    case 'DEBUG': {
      const asks = strength < 3 && message.text.includes('?');
      return all.has(VAGUE) && files === 0 && !message.hasError && !asks ? 'ORCHESTRATED' : 'GUIDED';
    }
    case 'IMPLEMENT': {
      const wide = all.has(WIDE) && files === 0 && !all.has(TRIVIAL);
      const large = wide || files > 2 || message.headings > 1 || message.listItems > 3;
      if (large && strength >= 3) return 'ORCHESTRATED';
      return all.has(TRIVIAL) && length <= 16 ? 'QUICK' : 'GUIDED';
    }
  }
}
