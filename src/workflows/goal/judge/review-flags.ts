import { REVIEW_FLAGS, type ReviewOptions } from '../../review/options.ts';
import type { SlashCommand } from './read-instructions.ts';

interface ReviewFlags {
  options: ReviewOptions;
  /** The words that are no flags. They are never a target. */
  focus: string;
  ignored: string[];
}

const WORD = /(?:--[\w-]+=)?(?:"[^"]*"|'[^']*')(?=[\s,.;]|$)|\S+/g;

/** Takes the flags of /muster:review that say how to review, and none that say what, or what to do afterwards. */
export function reviewFlags({ args, before }: SlashCommand): ReviewFlags {
  const options: ReviewOptions = {
    target: {},
    depth: 'standard',
    add: [],
    requirements: null,
    full: false,
    ensurePull: false,
    post: false,
    all: false,
    sarif: [],
    sizeAccepted: true,
  };
  const words: string[] = [...(args.match(WORD) ?? [])];
  const [focus, ignored]: [string[], string[]] = [[before], []];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, flag, attached] = /^(--[\w-]+)(?:=(.*)|[,.;])?$/s.exec(word) ?? [];
    if (flag === undefined) {
      focus.push(word);
      continue;
    }
    const takesValue = REVIEW_FLAGS.some(({ usage }) => usage.startsWith(`${flag} <`));
    const written = attached ?? (takesValue ? words.shift() : '') ?? '';
    const value = written.replace(/[,.;]$/, '').replace(/^(["'])(.*)\1$/s, '$2');
    if (flag === '--quick') options.depth = 'quick';
    else if (flag === '--deep') options.depth = 'deep';
    else if (flag === '--full') options.full = true;
    else if (flag === '--team' && value) options.team = value;
    else if (flag === '--add' && value) options.add.push(...value.split(','));
    else if (flag === '--requirements' && value) options.requirements = value;
    else ignored.push(flag);
  }
  return { options, focus: focus.join(' ').trim(), ignored };
}
