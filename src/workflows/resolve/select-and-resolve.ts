import { join } from 'node:path';
import { loadTrustedConfig } from '../../config/load.ts';
import { modelFor } from '../../config/models.ts';
import type { Flow } from '../../engine/flow.ts';
import { claimReportFolder, writeReportFiles } from '../../report/report-folder.ts';
import { takeFindings } from '../../store/taken-findings.ts';
import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { fence } from '../../text/fence.ts';
import { oneLine } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { holdWorktree, refuseUnready, releaseWorktree } from '../editing/hold-worktree.ts';
import { ReviewedCode } from '../review/reviewed-code.ts';
import type { Feedback, Unplaced } from './feedback.ts';
import { importFeedback } from './feedback-import.ts';
import { triage } from './feedback-triage.ts';
import { resolveFindings } from './resolve-findings.ts';
import type { Resolution, ResolvePlan } from './resolve-plan.ts';
import { groundOf, type Selection, selectFindings } from './select-findings.ts';

interface Planned {
  plan?: ResolvePlan;
  notes: string[];
}

const UNPLACED_FILE = 'unplaced-feedback.md';
const UNPLACED_NAMED = 3;

/** Resolves in the flow's worktree as it is when the run gets here. Call it once in each `flow.within`. */
export function resolveNow(flow: Flow, selection: Selection = {}): Resolution {
  const ended = flow.recalled<Resolution>('selection-resolved');
  if (ended) return ended.value;
  const { plan, notes } = flow.once('selection', () => planResolve(flow, selection));
  if (!plan) return { verdict: null, summary: notes.join('\n'), report: null, ok: true, fixed: [], remaining: [] };
  const resolution = resolveFindings(flow, plan);
  return flow.atomically('selection-resolved', () => {
    releaseWorktree(flow);
    return { ...resolution, summary: [resolution.summary, ...notes].join('\n') };
  });
}

/** Stores outside feedback as findings, and resolves those. */
export function resolveFeedback(flow: Flow, selection: Selection, feedback: Feedback): Resolution {
  const { target, branch, model } = flow.once('feedback-ground', () => {
    const { target: pinned, branch: name } = groundOf(flow, selection);
    const { config } = loadTrustedConfig(flow.repo, pinned.trusted);
    return { target: pinned, branch: name, model: modelFor(config, 'judge') };
  });
  const code = new ReviewedCode(flow.repo, target, []);
  const read = triage(flow, code, feedback.texts, model);
  const items = [...feedback.items, ...read.items];
  const { ids, unplaced } = flow.atomically('feedback', () => importFeedback(flow, code, branch, items));
  const resolution = resolveNow(flow, { ...selection, ids });
  const left = [...unplaced, ...read.unplaced];
  const lines = [
    resolution.summary,
    ...feedback.notes,
    read.failure && `The feedback was not read, since its agent failed (${read.failure}). Run the command again.`,
    left.length > 0 && flow.once('feedback-unplaced', () => reportUnplaced(flow, branch, left, resolution.report)),
  ];
  return { ...resolution, summary: lines.filter(Boolean).join('\n'), ok: resolution.ok && !read.failure };
}

function planResolve(flow: Flow, selection: Selection): Planned {
  const { repo, store, run } = flow;
  refuseUnready(flow);
  const ground = groundOf(flow, selection);
  const { findings, notes } = selectFindings(flow, ground, selection);
  if (findings.length === 0) return { notes };
  const { target, branch, review } = ground;
  const { config, warnings } = loadTrustedConfig(repo, target.trusted);
  store.transaction(() => {
    holdWorktree(flow, target.head);
    takeFindings(store, run.id, findings);
  });
  const folder = review?.folder ?? claimReportFolder(repo.root, 'reviews', branch, new Date());
  return { plan: { branch, findings, folder, config }, notes: [...notes, ...warnings] };
}

function reportUnplaced({ repo }: Flow, branch: string, unplaced: Unplaced[], report: string | null): string {
  const folder = report ? join(report, '..') : claimReportFolder(repo.root, 'reviews', branch, new Date());
  const all = unplaced.map(({ item, why }) => fence(maskSecrets(`${item}\n\n${why}`), 'text'));
  writeReportFiles(folder, { [UNPLACED_FILE]: `# Feedback with no place in the code\n\n${all.join('\n\n')}\n` });
  const short = (text: string): string => clip(oneLine(maskSecrets(text)), 100);
  return [
    `${count(unplaced.length, 'item')} of feedback could not be placed, and nothing was done about ${unplaced.length > 1 ? 'them' : 'it'}: ${join(folder, UNPLACED_FILE)}`,
    ...unplaced.slice(0, UNPLACED_NAMED).map(({ item, why }) => `- ${JSON.stringify(short(item))}: ${short(why)}`),
  ].join('\n');
}
