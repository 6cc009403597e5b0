import type { Hunk } from '../git/changed-file.ts';
import type { MapResult } from '../report/map-result.ts';
import type { ReviewResult } from '../report/review-result.ts';
import type { Job } from '../store/jobs.ts';
import type { Run } from '../store/runs.ts';
import type { Board } from '../workflows/goal/board.ts';

export type RunRow = Pick<Run, 'id' | 'workflow' | 'branch' | 'status' | 'phase' | 'startedAt' | 'endedAt'> & {
  verdict: string | null;
};

export type JobRow = Pick<Job, 'id' | 'phase' | 'agent' | 'model' | 'state' | 'failure' | 'startedAt' | 'endedAt'>;

/** GET /api/runs: newest first. */
export interface RunList {
  repository: string;
  runs: RunRow[];
}

/** GET /api/run?id=r7 */
export interface RunView {
  run: RunRow;
  summary: string | null;
  jobs: JobRow[];
  /** A branch's latest review has its findings as they stand now, and only there can they be decided. */
  reviews: { result: ReviewResult; isLatest: boolean }[];
  map: { result: MapResult; ticked: string[] } | null;
  goal: Board | null;
}

/** GET /api/diff?id=r7&review=0&path=src/a.ts, without `review` for a map. Secrets are masked. */
export interface FileDiff {
  path: string;
  /** For a review, also the unchanged lines around each finding that lies outside the change. */
  hunks: Hunk[];
  /** Why there are no hunks, or why some are left out. */
  note: string | null;
}

/** POST /api/decide */
export interface DecideRequest {
  finding: string;
  status: 'dismissed' | 'open';
  reason?: string;
}

/** POST /api/tick */
export interface TickRequest {
  id: string;
  path: string;
  ticked: boolean;
}

/** What `show --html` embeds, in `<script type="application/json" id="saved">`, in place of a server. */
export interface Saved {
  view: RunView;
  /** By review, or at 0 for a map. */
  diffs: FileDiff[][];
}
