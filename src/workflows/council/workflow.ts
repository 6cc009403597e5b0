import { join } from 'node:path';
import { loadSettledConfig } from '../../config/load.ts';
import type { Config } from '../../config/schema.ts';
import { INPUT, type Workflow } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { workingTree } from '../../git/snapshot.ts';
import { pathLine } from '../../report/finding-words.ts';
import { blocks, prose, section } from '../../report/markdown.ts';
import { claimDiagnosisFolder, writeReportFiles } from '../../report/report-folder.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { typedText } from '../typed-text.ts';
import type { Matter } from './councillors.ts';
import { deliberate } from './deliberate.ts';
import { rulingMarkdown, standingOf } from './ruling-markdown.ts';
import { taskMatter } from './task-matter.ts';

interface Input {
  words: string;
  tree: string;
  matter: Matter;
  config: Config;
}

const REPORT_FILE = 'council.md';

export const councilWorkflow: Workflow<Input> = {
  name: 'council',
  description: 'get five diagnoses of a stubborn failure, and rank them',
  words: '[problem...]',
  flags: [],

  prepare({ repo, store }, request) {
    const words = typedText(request);
    const task = store.tasks.openIn(repo.root);
    const known = task && taskMatter(repo, task);
    const tree = workingTree(repo);
    const unfinished = request.flags.fresh ? undefined : store.runs.unfinished('council', repo.root);
    const canResume = unfinished && store.runs.effect<Input>(unfinished.id, INPUT)?.value.tree === tree;
    if (!words && !known?.isFailing && !canResume) {
      throw new MusterError(
        `The council has nothing to diagnose, since ${task ? `no gate of task ${task.id} is failing` : 'no task is open'}: say what fails and what you have tried, as in \`muster council "login hangs, and a longer timeout did not help"\`.`,
      );
    }
    const problem = [words, known?.problem].filter(Boolean).join('\n\n');
    const matter = { problem, attempts: known?.attempts ?? [], files: known?.files ?? [] };
    const serves = (earlier: Input): boolean => earlier.tree === tree && (!words || earlier.words === words);
    const input = { words, tree, matter, config: loadSettledConfig(repo) };
    return { lane: repo.root, branch: repo.currentBranch() ?? 'HEAD', input, resumes: serves };
  },

  run(flow, { matter, config }) {
    const ruling = deliberate(flow, config, matter);
    if ('failure' in ruling) {
      return { verdict: null, summary: `${ruling.failure} Next: run /muster:council again.`, report: null, ok: false };
    }
    const { winner, ranked, notes } = ruling;
    const folder = flow.once('folder', () => claimDiagnosisFolder(flow.repo.root, flow.run.id));
    const sections = [section('The problem', prose(matter.problem)), section('The ranking', rulingMarkdown(ruling))];
    writeReportFiles(folder, { [REPORT_FILE]: `${blocks(`# Council ${flow.run.id}`, ...sections)}\n` });
    const summary = [
      `The council's diagnosis, from reading alone: ${oneLine(winner.cause)}`,
      `Evidence: ${winner.evidence.map(pathLine).join(', ')}`,
      ...ranked.map((each, index) => `${standingOf(each, index)}: ${clip(oneLine(each.change), 160)}`),
      ...notes,
      `Next, try this once: ${oneLine(winner.change)}`,
    ];
    return { verdict: null, summary: summary.join('\n'), report: join(folder, REPORT_FILE), ok: true };
  },
};
