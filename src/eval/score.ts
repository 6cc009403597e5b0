import type { Usage } from '../engine/runner/turn.ts';
import type { Severity } from '../findings/finding.ts';
import type { Defect, Span } from './case-file.ts';

/** A finding, by Muster or by the baseline. */
export interface Remark {
  severity: Severity;
  title: string;
  why: string;
  places: Span[];
}

/** One review of one case. */
export interface Trial {
  remarks: Remark[];
  /** False if a job failed or a file went unread. */
  complete: boolean;
  jobs: number;
  /** Null where the runner reports none. */
  usage: Usage | null;
  seconds: number;
}

export interface Scored extends Omit<Trial, 'remarks'> {
  found: { defect: string; remark: Remark }[];
  missed: string[];
  /** Findings that match no known defect, or one that another finding has matched. */
  unmatched: Remark[];
}

export interface Totals {
  /** Null where there is nothing to divide by. */
  precision: number | null;
  recall: number | null;
  f1: number | null;
  found: number;
  defects: number;
  findings: number;
  cleanCases: number;
  /** Findings on clean changes, and how many of those changes have any. */
  falseAlarms: number;
  cleanCasesFlagged: number;
  incomplete: number;
  jobs: number;
  tokens: number | null;
  seconds: number;
}

const NEAR_LINES = 3;

function describes({ places, title, why }: Remark, defect: Defect): boolean {
  const isNear = (a: Span, b: Span): boolean =>
    a.path === b.path && a.line <= b.endLine + NEAR_LINES && b.line <= a.endLine + NEAR_LINES;
  const words = `${title} ${why}`.toLowerCase();
  return (
    places.some((place) => defect.places.some((known) => isNear(place, known))) &&
    (defect.mentions.length === 0 || defect.mentions.some((stem) => words.includes(stem)))
  );
}

/** Pairs as many defects with findings as can be, each at most once, whatever their order. */
export function score(defects: readonly Defect[], { remarks, ...cost }: Trial): Scored {
  const paired = new Map<Remark, Defect>();
  const pair = (defect: Defect, tried: Set<Remark>): boolean =>
    remarks.some((remark) => {
      if (tried.has(remark) || !describes(remark, defect)) return false;
      const rival = paired.get(remark);
      tried.add(remark);
      return (!rival || pair(rival, tried)) && Boolean(paired.set(remark, defect));
    });
  const missed = defects.filter((defect) => !pair(defect, new Set())).map(({ summary }) => summary);
  const found = [...paired].map(([remark, { summary }]) => ({ defect: summary, remark }));
  return { ...cost, found, missed, unmatched: remarks.filter((remark) => !paired.has(remark)) };
}

export function totalOf(all: readonly Scored[]): Totals {
  const sum = (of: (each: Scored) => number, among = all): number => among.reduce((total, each) => total + of(each), 0);
  const share = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);
  const found = sum((each) => each.found.length);
  const defects = found + sum(({ missed }) => missed.length);
  const findings = found + sum(({ unmatched }) => unmatched.length);
  const clean = all.filter((each) => each.found.length + each.missed.length === 0);
  const tokens = sum(({ usage }) => (usage ? usage.inputTokens + usage.outputTokens : 0));
  return {
    precision: share(found, findings),
    recall: share(found, defects),
    f1: defects > 0 ? share(2 * found, findings + defects) : null,
    found,
    defects,
    findings,
    cleanCases: clean.length,
    falseAlarms: sum(({ unmatched }) => unmatched.length, clean),
    cleanCasesFlagged: sum(({ unmatched }) => Number(unmatched.length > 0), clean),
    incomplete: sum(({ complete }) => Number(!complete)),
    jobs: sum(({ jobs }) => jobs),
    tokens: all.every(({ usage }) => usage) ? tokens : null,
    seconds: sum(({ seconds }) => seconds),
  };
}
