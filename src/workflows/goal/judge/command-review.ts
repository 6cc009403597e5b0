import { bullets, quoted } from '../../../context/brief.ts';
import type { Flow } from '../../../engine/flow.ts';
import { pathsBetween, replaceWorkingTree, workingTree } from '../../../git/snapshot.ts';
import { clip } from '../../../text/clip.ts';
import { listSome } from '../../../text/count.ts';
import { pin } from '../../editing/pinned-code.ts';
import type { SlashCommand } from './read-instructions.ts';
import { type CommandReply, runSlashCommand } from './run-slash-command.ts';
import { criteriaOf, type Subject } from './subject.ts';

/** All that the command is told goes in one argument, whose length the system limits. */
const MOST_CHARACTERS = 8000;

/** Has someone else's command review the change. It must leave the worktree as it found it. */
export function commandReview(flow: Flow, command: SlashCommand, subject: Subject, wantsLine: boolean): CommandReply {
  const { repo } = flow;
  const { config, base, head } = subject;
  // Stored apart, so that what a killed attempt changed is still noticed.
  const before = flow.once('tree', () => workingTree(repo));
  return flow.exec('command', `Review "${subject.title}" with /${command.name}`, async () => {
    const told = briefing(command, subject, wantsLine);
    const reply = await runSlashCommand(repo, { config, command, base, head, told, readOnly: true });
    const voided = (what: string): CommandReply => ({ failure: `The review by /${command.name} is void: ${what}` });
    if (repo.git(['rev-parse', 'HEAD']) !== repo.commitOf(head)) return voided('HEAD moved while it ran.');
    const after = workingTree(repo);
    if (after === before) return reply;
    // Left there, the edits would pass for the engineer's in the next round.
    const kept = pin(repo, after).slice(0, 12);
    replaceWorkingTree(repo, after, before);
    const changed = listSome(pathsBetween(repo, before, after));
    return voided(`${changed} changed while it ran. That was undone, and is kept as commit ${kept}.`);
  });
}

function briefing({ before }: SlashCommand, subject: Subject, wantsLine: boolean): string {
  const { title, description, base, head, earlierFeedback = '' } = subject;
  return [
    `The change to review is \`git diff ${base} ${head}\`. It is committed, and checked out here.`,
    'Only read: do not edit, commit, push or post. Nobody can answer a question. Put the whole review in your last message.',
    wantsLine && 'End it with a line of its own, either VERDICT: APPROVED or VERDICT: CHANGES REQUESTED.',
    before,
    quoted('This was asked for:', clip(`${title}\n\n${description}`, MOST_CHARACTERS)),
    quoted('Its acceptance criteria:', clip(bullets(criteriaOf(subject)), MOST_CHARACTERS)),
    quoted('The last review said:', clip(earlierFeedback, MOST_CHARACTERS)),
  ]
    .filter(Boolean)
    .join('\n\n');
}
