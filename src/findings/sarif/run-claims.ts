import type { ChangedFile } from '../../git/changed-file.ts';
import type { Repository } from '../../git/repository.ts';
import { clip } from '../../text/clip.ts';
import { count, listSome } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { type Claim, SEVERITIES } from '../finding.ts';
import { ChangedLines } from './changed-lines.ts';
import { describeResult, isProblem } from './describe-result.ts';
import { locateFiles, uriOf } from './locate-files.ts';
import { nameTool } from './name-tool.ts';
import type { SarifRun } from './parse-sarif.ts';

export interface ToolClaims {
  claims: Claim[];
  warnings: string[];
  /** The tools that ran to their end, as their claims name them. */
  finished?: string[];
}

export interface Reviewed {
  repo: Repository;
  head: string;
  change: readonly ChangedFile[];
}

/** More than this from one run is a job for the tool's own fixer, and would bury the review. */
const MOST_CLAIMS = 500;

/** A run's results on the changed lines of reviewable files. Whatever could not be placed is told in a warning. */
export function runClaims({ repo, head, change }: Reviewed, run: SarifRun, name?: string): ToolClaims {
  const { tool, reviewer } = nameTool(run, name);
  const problems = (run.results ?? []).filter(isProblem).map((result) => {
    const place = result.locations?.find(({ physicalLocation }) => physicalLocation)?.physicalLocation;
    return { result, uri: uriOf(run, place?.artifactLocation), region: place?.region };
  });
  const paths = locateFiles(new Set(problems.map(({ uri }) => uri)), repo.root, repo.listFiles(head));
  const named = new Set(paths.values());
  const files = change.filter(({ path, leftOut, kind }) => named.has(path) && !leftOut && kind === 'file');
  const blobs = repo.readBlobs(files.flatMap(({ newBlob }) => newBlob ?? []));
  const changed = new Map(
    files.map((file) => [file.path, new ChangedLines(file, blobs.get(file.newBlob ?? '') ?? Buffer.alloc(0))]),
  );

  const claims = new Map<string, Claim>();
  const unplaced: Record<keyof typeof REASONS, string[]> = { 'no file': [], 'no line': [], 'past the end': [] };
  for (const { result, uri, region } of problems) {
    const path = paths.get(uri);
    const place = path === undefined ? 'no file' : (changed.get(path)?.place(region) ?? 'unchanged');
    if (place === 'unchanged') continue;
    if (typeof place === 'string') {
      unplaced[place].push(path ?? (clip(oneLine(uri), 200) || 'no location'));
      continue;
    }
    const claim = { ...place, ...describeResult(run, result, tool), reviewer, anchored: true };
    claims.set(JSON.stringify([claim.path, claim.line, claim.severity, claim.why]), claim);
  }

  const warnings = Object.entries(REASONS).flatMap(([key, reason]) => {
    const places = unplaced[key as keyof typeof REASONS];
    const some = listSome([...new Set(places)], 3);
    return places.length > 0 ? [`Left out ${count(places.length, 'result')} of ${tool} ${reason}: ${some}.`] : [];
  });
  const cutShort = !run.results || run.invocations?.some(({ executionSuccessful }) => executionSuccessful === false);
  if (cutShort)
    warnings.push(`${tool} did not finish its analysis, so results may be missing. Run it alone to see why.`);
  if (claims.size > MOST_CLAIMS)
    warnings.push(
      `${tool} has ${count(claims.size, 'result')} on changed lines. Only the gravest ${MOST_CLAIMS} joined.`,
    );
  const ranked = [...claims.values()].sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  return {
    claims: ranked.slice(0, MOST_CLAIMS),
    warnings,
    finished: cutShort || claims.size > MOST_CLAIMS ? [] : [reviewer],
  };
}

const REASONS = {
  'no file': 'naming no file of the reviewed code',
  'no line': 'naming a changed file but no line',
  'past the end': 'past the end of a file, so it probably ran on other code',
};

export function joinClaims(parts: readonly ToolClaims[]): ToolClaims {
  return {
    claims: parts.flatMap(({ claims }) => claims),
    warnings: parts.flatMap(({ warnings }) => warnings),
    finished: parts.flatMap(({ finished }) => finished ?? []),
  };
}
