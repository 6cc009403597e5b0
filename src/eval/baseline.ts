import * as z from 'zod';
import { oneOf, optional, ReportReader, sentence } from '../engine/report-reader.ts';
import { PLAIN_ROLE } from '../engine/runner/claude.ts';
import type { Checked, Workflow } from '../engine/workflow.ts';
import { SEVERITIES } from '../findings/finding.ts';
import { fence } from '../text/fence.ts';
import type { Remark } from './score.ts';

interface Input {
  prompt: string;
}

const FINDING = z.object({
  path: sentence,
  line: z.int(),
  endLine: optional(z.int()),
  severity: oneOf(SEVERITIES),
  title: sentence,
  why: sentence,
});

export const BASELINE = 'baseline';

/** One plain prompt, with the same model and the same access to the repository as a reviewer. */
export function baselineWorkflow(model: string): Workflow<Input> {
  return {
    name: BASELINE,
    description: 'review the last commit with one plain prompt',
    words: '',
    flags: [],
    prepare({ repo }) {
      const plain = ['--no-color', '--no-ext-diff', '--no-textconv', '--no-show-signature'];
      const diff = repo.git(['show', ...plain, '--format=%B', 'HEAD']);
      return {
        lane: '',
        branch: 'change',
        input: { prompt: `Review this diff.\n\n${fence(diff, 'diff')}` },
        resumes: () => true,
      };
    },
    run(flow, { prompt }) {
      const spec = {
        name: BASELINE,
        role: PLAIN_ROLE,
        model,
        files: [],
        brief: (job: string) => brief(job, prompt),
        check,
      };
      const [job] = flow.jobs(BASELINE, [spec]);
      const failure = job?.failure;
      return { verdict: failure ? 'INCOMPLETE' : null, summary: failure ?? 'Reviewed.', report: null, ok: !failure };
    },
  };
}

function brief(job: string, prompt: string): string {
  const finding = { path: 'src/a.py', line: 12, endLine: 14, severity: SEVERITIES.join(' | '), title: '…', why: '…' };
  const shape = fence(JSON.stringify({ job, findings: [finding] }), 'json');
  return `# Muster job ${job}\n\n${prompt}\n\nEnd your reply with the problems that you found, if any, as JSON. Lines are those of the new file.\n\n${shape}\n`;
}

function check(raw: Record<string, unknown>): Checked<Remark[]> {
  const reader = new ReportReader(raw);
  if (!reader.field('findings', z.array(z.unknown()))) return { faults: reader.faults };
  const report = reader.list('findings', FINDING, ({ path, line, endLine = line, ...words }) => ({
    ...words,
    places: [{ path: path.replace(/^\.\//, ''), line, endLine }],
  }));
  return { faults: reader.faults, report };
}
