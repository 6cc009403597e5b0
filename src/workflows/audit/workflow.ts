import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { loadSettledConfig } from '../../config/load.ts';
import { modelFor } from '../../config/models.ts';
import type { Workflow } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { writeReportFiles } from '../../report/report-folder.ts';
import { ensureIgnoredFolder } from '../../store/ignored-folder.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { auditText } from './audit-text.ts';
import { askAuditor } from './auditor.ts';
import { checkFiles } from './check-files.ts';
import type { InstructionFile, Problem } from './problem.ts';

interface Input {
  files: InstructionFile[];
  problems: Problem[];
  /** The auditor's. Null with `--no-agents`. */
  model: string | null;
}

export const auditWorkflow: Workflow<Input> = {
  name: 'audit',
  description: 'check CLAUDE.md and AGENTS.md for what is dead, contradictory or vague',
  words: '',
  flags: [{ usage: '--no-agents', help: 'make only the checks that need no model' }],

  prepare({ repo }, { words, paths, flags }) {
    if (words.length + paths.length > 0) {
      throw new MusterError('An audit takes no arguments: it finds the files itself. --path names another repository.');
    }
    const { files, problems } = checkFiles(repo);
    if (files.length + problems.length === 0) {
      const summary = 'Nothing to audit: there is no CLAUDE.md or AGENTS.md, and no instructions in .claude/.';
      return { verdict: null, summary, report: null, ok: true };
    }
    const input = {
      files: files.map((file) => ({ ...file, text: maskSecrets(file.text) })),
      problems,
      model: flags.agents === false || files.length === 0 ? null : modelFor(loadSettledConfig(repo), 'judge'),
    };
    const resumes = (earlier: Input): boolean => JSON.stringify(earlier) === JSON.stringify(input);
    return { lane: repo.root, branch: repo.currentBranch() ?? 'HEAD', input, resumes };
  },

  run(flow, { files, problems, model }) {
    const judged = model === null ? { problems: [] } : askAuditor(flow, files, model);
    const note = model === null ? 'No agent looked for contradictions or vagueness.' : judged.gap;
    const paths = files.map(({ path }) => path);
    const { summary, report } = auditText(paths, [...problems, ...judged.problems], note ? [note] : []);
    const file = flow.run.outcome?.report ?? flow.once('file', () => freeFile(flow.repo.root, flow.run.id));
    writeReportFiles(dirname(file), { [basename(file)]: report });
    const ok = !judged.gap && !problems.some(({ broken }) => broken);
    return { verdict: null, summary, report: file, ok };
  },
};

/** A run of a lost store may have had the same id. */
function freeFile(root: string, run: string): string {
  const folder = ensureIgnoredFolder(root, 'audits');
  for (let attempt = 1; ; attempt++) {
    const file = join(folder, `${run}${attempt > 1 ? `-${attempt}` : ''}.md`);
    if (!existsSync(file)) return file;
  }
}
