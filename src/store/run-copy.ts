import type { Finding } from '../findings/finding.ts';
import type { ReviewResult } from '../report/review-result.ts';
import type { StoredEvent } from './events.ts';
import type { Job } from './jobs.ts';
import type { StoredMap, Tick } from './maps.ts';
import type { Coverage } from './reviews.ts';
import type { Run } from './runs.ts';

export const COPY_FORMAT = 1;
export const COPY_ENDING = '.run.json';

/** The notes that a run's copy carries, each named `<kind>:<run>`. None of them can make anything happen. */
export const COPIED_NOTES = ['taken', 'goal-board', 'goal.branch', 'reports'] as const;

export type CopiedEvent = Pick<StoredEvent, 'at' | 'type' | 'data'>;

/** A run as it is kept beside its report. It leaves out the run's input and effects, so it cannot be resumed. */
export interface RunCopy {
  run: Omit<Run, 'session' | 'lease'>;
  /** For each id of a run or a finding, a name that it keeps under any other id. */
  origins: Record<string, string>;
  counters: Record<string, number>;
  jobs: Omit<Job, 'run' | 'announced' | 'owner' | 'launch' | 'agentId' | 'edits'>[];
  events: CopiedEvent[];
  reviews: { folder: string; result: ReviewResult }[];
  coverage: { branch: string; coverage: Coverage }[];
  map: StoredMap | null;
  /** The outcome in each worktree, for a run in several. */
  parts: Record<string, unknown>;
  notes: Partial<Record<(typeof COPIED_NOTES)[number], unknown>>;
  /** These two belong to a branch and go on changing. Of several copies, the one with the latest `changedAt` holds. */
  findings: { branch: string; changedAt: number; findings: Finding[]; events: CopiedEvent[] }[];
  ticks: { branch: string; changedAt: number; ticks: Tick[] } | null;
}

export function originOfRun({ workflow, startedAt, branch }: Pick<Run, 'workflow' | 'startedAt' | 'branch'>): string {
  return `${workflow} ${startedAt} ${branch}`;
}

/** Not by the run's id, which a new store gives out again. */
export function copyName({ workflow, startedAt }: Pick<Run, 'workflow' | 'startedAt'>): string {
  return `${workflow}-${startedAt}${COPY_ENDING}`;
}

/** The file's text for each worktree that it may lie in. `root` lets a reader see that the worktree has moved. */
export function copyText(copy: RunCopy): (root: string) => string {
  const body = JSON.stringify(copy);
  const checksum = checksumOf(body);
  return (root) => `{"format":${COPY_FORMAT},"root":${JSON.stringify(root)},"checksum":"${checksum}","copy":${body}}\n`;
}

/** 32-bit FNV-1a. It only has to show damage, and every hook would pay for loading node:crypto. */
export function checksumOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}
