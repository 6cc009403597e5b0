import { isAbsolute, normalize, sep } from 'node:path';

/** The folders of `.muster` that hold reports, and how many levels down a report's own folder lies. */
export const REPORT_DEPTHS: Readonly<Record<string, number>> = {
  reviews: 2,
  maps: 2,
  diagnoses: 1,
  audits: 0,
  releases: 0,
  /** For the copies of runs that have no report in any of the others. */
  runs: 0,
};

export interface ReportPlace {
  /** The worktree. */
  root: string;
  kind: string;
  folder: string;
  /** Whether the folder holds the reports of unrelated runs. */
  isShared: boolean;
}

/** The report folder that `path` is, or lies in. */
export function reportPlace(path: string): ReportPlace | undefined {
  const parts = path.split(sep);
  const at = parts.lastIndexOf('.muster');
  const kind = parts[at + 1] ?? '';
  if (at < 0 || !isAbsolute(path) || normalize(path) !== path || !Object.hasOwn(REPORT_DEPTHS, kind)) return undefined;
  const end = at + 2 + (REPORT_DEPTHS[kind] ?? 0);
  if (parts.length < end) return undefined;
  return { root: parts.slice(0, at).join(sep), kind, folder: parts.slice(0, end).join(sep), isShared: end === at + 2 };
}
