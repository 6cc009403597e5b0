import { MusterError } from '../../errors.ts';
import { pathMatcher } from '../../git/path-matcher.ts';
import { branchHere } from '../../memory/branch-here.ts';
import { fileOf, KINDS, KNOWLEDGE_FOLDER } from '../../memory/entry-format.ts';
import { heldFor, holdFindings } from '../../memory/hold.ts';
import { LONGEST_TEXT, LONGEST_TITLE, novel } from '../../memory/lesson.ts';
import { entriesInWorktree } from '../../memory/read-entries.ts';
import { proposedRules, ruleOn } from '../../memory/rules.ts';
import { addEntry, syncEntries } from '../../memory/write-entries.ts';
import type { Lesson } from '../../store/knowledge.ts';
import { count, listSome } from '../../text/count.ts';
import { didYouMean } from '../../text/nearest.ts';
import { oneLine } from '../../text/printable.ts';
import { followRenamedBranch } from '../../workflows/review/renamed-branch.ts';
import type { Call, Verb } from '../call.ts';
import { labelled, lines } from '../paragraphs.ts';

const ID_WIDTH = 9;
const FILE_FLAG = {
  usage: '--file <glob>',
  help: "a file, folder or glob, from the repository's root",
  repeatable: true,
};

export const KNOWLEDGE_VERBS: readonly Verb[] = [
  {
    name: 'knowledge list',
    description: 'list pitfalls, decisions and proposed rules',
    flags: [{ ...FILE_FLAG, help: "only those about this file or folder, from the repository's root" }],
    run: list,
  },
  {
    name: 'knowledge add',
    words: '<kind> <title...>',
    description: 'record a pitfall or a decision',
    flags: [
      { usage: '--text <text>', help: 'the reason, and what to do' },
      FILE_FLAG,
      { usage: '--anyway', help: 'add it even if it resembles another entry' },
    ],
    run: add,
  },
  { name: 'knowledge sync', description: 'write what reviews have learned into the files', run: sync },
  { name: 'knowledge accept', words: '<id>', description: 'make a proposed rule a decision', run: accept },
  { name: 'knowledge reject', words: '<id>', description: 'turn a proposed rule down', run: reject },
];

function list(call: Call): undefined {
  const store = call.storeIfUsed();
  const branch = branchOf(call);
  if (store) holdFindings(store, branch);
  const files = filesOf(call);
  const wanted = ({ paths }: Lesson): boolean =>
    files.length === 0 || paths.length === 0 || files.some(pathMatcher(paths)) || paths.some(pathMatcher(files));
  const inFiles = entriesInWorktree(call.repo);
  const entries = inFiles.filter(wanted);
  const held = novel(store ? heldFor(store, branch) : [], inFiles).filter(wanted);
  const proposed = (store ? proposedRules(store) : []).filter(wanted);
  const part = (heading: string, lessons: readonly Lesson[]): string[] =>
    lessons.length > 0 ? [lines(heading), ...lessons.map(shown)] : [];
  return call.print({ entries, held, proposed }, () => {
    const parts = [
      ...KINDS.flatMap((kind) =>
        part(
          `${fileOf(kind)}:`,
          entries.filter((entry) => entry.kind === kind),
        ),
      ),
      ...part(`Held for ${branch}. \`muster knowledge sync\` writes them:`, held),
      ...part('Proposed rules. Answer with `muster knowledge accept <id>` or `reject <id>`:', proposed),
    ];
    const about = files.length > 0 ? ` about ${listSome(files)}` : '';
    return (
      parts.join('\n\n') ||
      lines(`Nothing is recorded${about} yet. Reviews add pitfalls, and so does \`muster knowledge add\`.`)
    );
  });
}

function add(call: Call): undefined {
  const [word = '', ...words] = call.request.words;
  const kind = KINDS.find((each) => each === word.toLowerCase());
  if (!kind) {
    throw new MusterError(`Start with "pitfall" or "decision", not "${word}".${didYouMean(word, [...KINDS])}`);
  }
  const title = oneLine(words.join(' '));
  const text = oneLine(call.flag('text') ?? '');
  if (title === '') throw new MusterError(`Give the ${kind} a title of a few words.`);
  if (text.startsWith('--')) throw new MusterError(`--text is followed by "${text}". Give it a few words.`);
  if (title.length > LONGEST_TITLE) {
    throw new MusterError(`The title is over ${LONGEST_TITLE} characters. Move the detail to --text.`);
  }
  if (text.length > LONGEST_TEXT) {
    throw new MusterError(`--text is over ${LONGEST_TEXT} characters. Shorten it, or write it in ${fileOf(kind)}.`);
  }
  const lesson = { kind, title, text, paths: filesOf(call), source: `added by hand on ${branchHere(call.repo)}` };
  const { entry, added } = addEntry(call, lesson, call.request.flags.anyway === true);
  const outcome = added
    ? `Added to ${fileOf(kind)}. Reviews read it once it is committed on their base branch.`
    : `Nothing was added, because ${entry.id} says this already. If yours differs, give --anyway.`;
  return call.print({ entry, added }, () => `${shown(entry)}\n\n${lines(outcome)}`);
}

function sync(call: Call): undefined {
  const branch = branchOf(call);
  const added = call.storeIfUsed() ? syncEntries(call, branch) : [];
  const outcome =
    added.length > 0
      ? `Wrote ${count(added.length, 'entry', 'entries')} to ${KNOWLEDGE_FOLDER}/. Commit that folder to share it.`
      : `Nothing new is held for ${branch}, so the files are as they were.`;
  return call.print({ added }, () => [...added.map(shown), lines(outcome)].join('\n\n'));
}

function accept(call: Call): undefined {
  const rule = ruleOn(call.storeIfUsed(), call.request.words[0] ?? '', 'accepted');
  const outcome = `Accepted: reviewers are told from now on. \`muster knowledge sync\` writes it to ${fileOf('decision')}.`;
  return call.print({ rule, accepted: true }, () => `${shown(rule)}\n\n${lines(outcome)}`);
}

function reject(call: Call): undefined {
  const rule = ruleOn(call.storeIfUsed(), call.request.words[0] ?? '', 'rejected');
  return call.print({ rule, accepted: false }, () =>
    lines(`Rejected ${rule.id}. Its dismissals stand, and count towards no other rule.`),
  );
}

function branchOf(call: Call): string {
  const branch = branchHere(call.repo);
  if (call.storeIfUsed()) followRenamedBranch(call, branch);
  return branch;
}

function filesOf(call: Call): string[] {
  return [...call.list('file'), ...call.request.paths].map((path) => {
    if (path.trim() !== '' && !/^[/~]|^--|(^|\/)\.\.(\/|$)/.test(path)) return path.replace(/^\.\/(?=.)/, '');
    throw new MusterError(`"${path}" is not a path from the repository's root. Give one such as src/api/.`);
  });
}

function shown({ id, kind, title, text, paths, source }: Lesson & { id?: string }): string {
  const facts = `Paths: ${paths.join(', ') || 'all'}${source && `. Source: ${source}`}`;
  return labelled(id ?? kind, ID_WIDTH, [title, text, facts]);
}
