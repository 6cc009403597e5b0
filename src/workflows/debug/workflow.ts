import { join } from 'node:path';
import { loadSettledConfig } from '../../config/load.ts';
import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import type { Workflow } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { workingTree } from '../../git/snapshot.ts';
import { branchHere } from '../../memory/branch-here.ts';
import { holdPitfall } from '../../memory/hold.ts';
import { claimDiagnosisFolder, writeReportFiles } from '../../report/report-folder.ts';
import type { Outcome } from '../../store/runs.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { commitKnowledge } from '../commit-knowledge.ts';
import { takeBaseline } from '../editing/baseline.ts';
import { holdWorktree, refuseUnready, unfinishedEdit } from '../editing/hold-worktree.ts';
import { leftBranch } from '../editing/land-change.ts';
import { implementNow } from '../implement/implement-now.ts';
import { readRequest } from '../plan/read-request.ts';
import { typedText } from '../typed-text.ts';
import type { Cause } from './converge.ts';
import { debugReport, diagnosisText } from './debug-report.ts';
import { diagnose } from './diagnose.ts';
import { fixPlan } from './fix-plan.ts';
import type { Inquiry } from './inquiry.ts';
import { PATCH_FILE } from './reproduce.ts';

interface Input {
  /** As the user gave it, to know the request again without fetching its issue. */
  typed: string;
  symptom: string;
  issue?: number;
  council: boolean;
  eco: boolean;
  config: Config;
}

const REPORT_FILE = 'debug.md';

export const debugWorkflow: Workflow<Input> = {
  name: 'debug',
  description: "find a bug's cause, then offer a fix",
  words: '[symptom or #issue...]',
  flags: [
    { usage: '--council', help: 'also have the council diagnose it' },
    { usage: '--eco', help: 'start the fix on a cheaper model' },
  ],

  prepare(workspace, request, warn) {
    const { repo } = workspace;
    const typed = typedText(request);
    const [council, eco] = [request.flags.council === true, request.flags.eco === true];
    const unfinished = unfinishedEdit<Input>(workspace, {
      workflow: 'debug',
      lane: repo.root,
      fresh: request.flags.fresh === true,
      serves: (earlier) =>
        (!typed || earlier.typed === typed) && (!council || earlier.council) && (!eco || earlier.eco),
      warn,
    });
    if (unfinished) return unfinished;
    if (!typed) {
      throw new MusterError(
        "There is nothing to debug: describe the symptom, or name an issue ('#12', quoted in a shell).",
      );
    }
    refuseUnready(workspace);
    const { text: symptom, issue } = readRequest(repo, request);
    const input = { typed, symptom, issue, council, eco, config: loadSettledConfig(repo) };
    return { lane: repo.root, branch: repo.currentBranch() ?? 'HEAD', input, resumes: () => false };
  },

  run(flow: Flow, { symptom, issue, council, eco, config }: Input): Outcome {
    flow.atomically('hold', () => holdWorktree(flow, workingTree(flow.repo)));
    const folder = flow.once('folder', () => claimDiagnosisFolder(flow.repo.root, flow.run.id));
    const { baseline } = takeBaseline(flow, config, () => null);
    const inquiry = { flow, config, symptom, baseline, folder };
    const diagnosis = diagnose(inquiry, council);
    const { cause, reproduction } = diagnosis;
    const found = diagnosisText(diagnosis);
    const write = (fix?: string): void =>
      writeReportFiles(folder, { [REPORT_FILE]: debugReport(inquiry, diagnosis, fix) });
    const report = join(folder, REPORT_FILE);
    const end = (ok: boolean, ...lines: string[]): Outcome => ({
      verdict: null,
      summary: lines.join('\n'),
      report,
      ok,
    });
    const kept = reproduction.added ? [`The test is kept beside the report, as ${PATCH_FILE}.`] : [];
    if (flow.hasEnded) write();
    else flow.once('report', write);
    if (!cause) {
      const next = `run /muster:debug again with the exact input and output${council ? '' : ', or with --council'}`;
      return end(false, found, ...kept, `Next: ${next}.`);
    }

    const proposed = cause.fix ? [`Proposed fix: ${oneLine(cause.fix)}`] : [];
    const regression = baseline.hasTests;
    const offer = regression ? 'Fix it, with a regression test?' : 'Fix it, although no test can prove the fix here?';
    const answer = flow.ask('fix', [found, ...proposed, `Report: ${report}`, offer].join('\n'), ['yes', 'no']);
    if (answer === 'no') {
      recordPitfall(inquiry, cause, baseline.branch ?? branchHere(flow.repo));
      return end(cause.isConfirmed, found, ...proposed, 'Nothing was fixed.', ...kept);
    }
    if (flow.once('moved', () => leftBranch(flow, baseline) !== undefined)) {
      recordPitfall(inquiry, cause, baseline.branch ?? branchHere(flow.repo));
      return end(
        false,
        found,
        ...proposed,
        `Nothing was fixed, since ${flow.run.branch} is no longer checked out.`,
        ...kept,
      );
    }
    const plan = flow.once('plan', () => fixPlan(inquiry, cause, reproduction));
    const fix = implementNow(flow.within('fix'), { text: symptom, issue, plan }, { eco, pr: false, regression });
    // Only now is its branch known: the fix may have made one.
    recordPitfall(inquiry, cause, branchHere(flow.repo));
    const learned = fix.commits.length > 0 ? commitKnowledge(flow) : undefined;
    const told = [fix.summary, learned, fix.report && `The fix's report: ${fix.report}`].filter(Boolean).join('\n');
    write(told);
    return end(fix.ok, found, told);
  },
};

/** A guess teaches nothing, so only a confirmed cause is kept. */
function recordPitfall({ flow, symptom }: Inquiry, cause: Cause, branch: string): void {
  const { claim, fix, files, confidence, isConfirmed } = cause;
  if (!isConfirmed) return;
  const text = [`Symptom: ${clip(oneLine(symptom), 200).replace(/\.$/, '')}.`, fix && `Fix: ${clip(fix, 380)}`].join(
    ' ',
  );
  const source = `debug ${flow.run.id}, with ${confidence} confidence`;
  flow.atomically('pitfall', () => holdPitfall(flow.store, { title: claim, text, paths: files, source, branch }));
}
