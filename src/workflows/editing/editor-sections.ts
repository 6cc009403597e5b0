import type { Config } from '../../config/schema.ts';
import { bullets, type Section } from '../../context/brief.ts';
import { gatherContext, renderStandards } from '../../context/standards.ts';
import type { Edits, Workspace } from '../../engine/workflow.ts';
import { knowledgeSection } from '../../memory/knowledge-section.ts';
import { code } from '../../report/markdown.ts';
import { pinnedCode } from './pinned-code.ts';

/** What every agent that edits is told: where it works, what it may do there, and the project's ways. */
export function editorSections(workspace: Workspace, config: Config, revision: string, edits: Edits): Section[] {
  const { repo } = workspace;
  const { scope, newTests, commands } = edits;
  const { target } = pinnedCode(repo, 'the working tree', revision, revision);
  const context = gatherContext({ repo, target, paths: scope, config, commits: [] });
  const where = [
    `Work on the files on disk in ${code(repo.root)}. You may read any of them, and edit these:`,
    bullets(scope.map(code)),
    newTests ? 'You may also create new test files, named and placed as the project does.' : '',
    commands.length > 0 ? `You may run these from that folder:\n\n${bullets(commands.map(code))}` : '',
  ];
  return [
    ['Your scope', where.filter(Boolean).join('\n\n')],
    ["The project's standards", renderStandards(context, scope)],
    knowledgeSection(workspace, scope),
  ];
}
