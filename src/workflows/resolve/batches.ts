import { fileRole } from '../../context/file-role.ts';
import type { Finding } from '../../findings/finding.ts';
import { rank } from '../../findings/weight.ts';

const MOST_FINDINGS = 5;

/** Findings that one resolver takes together. */
export interface Batch {
  number: number;
  findings: Finding[];
  /** The files that it may edit, besides new tests. */
  scope: string[];
  /** The earlier batches whose findings are tied to its own. */
  dependsOn: number[];
  /** How many resolvers have had it, and how many of those failed. */
  turns: number;
  failures: number;
  /** Why its last try was undone, and the file that holds that try. */
  setback?: { errors: string[]; patch?: string };
}

export function filesOf({ path, cause }: Finding): string[] {
  return cause && cause.path !== path ? [path, cause.path] : [path];
}

/** Findings that share a file, or that reviewers connected, go together. The gravest come first. */
export function batchFindings(findings: readonly Finding[], tests: ReadonlyMap<string, string[]>): Batch[] {
  const batches: Batch[] = [];
  for (const group of groupsOf(rank(findings))) {
    const earlier: Batch[] = [];
    for (let at = 0; at < group.length; at += MOST_FINDINGS) {
      const own = group.slice(at, at + MOST_FINDINGS);
      const files = own.flatMap(filesOf);
      const needs = earlier.filter((batch) => batch.findings.some((a) => own.some((b) => areTied(a, b))));
      earlier.push({
        number: batches.length + earlier.length + 1,
        findings: own,
        scope: [...new Set([...files, ...files.flatMap((path) => tests.get(path) ?? [])])],
        dependsOn: needs.map(({ number }) => number),
        turns: 0,
        failures: 0,
      });
    }
    batches.push(...earlier);
  }
  return batches;
}

/** Those of the waiting batches that can be edited at once: no file in common, and nothing to wait for. */
export function nextWave(waiting: readonly Batch[]): Batch[] {
  const wave: Batch[] = [];
  for (const batch of waiting) {
    const waits = waiting.some(({ number }) => batch.dependsOn.includes(number));
    const collides = wave.some(({ scope }) => scope.some((path) => batch.scope.includes(path)));
    if (!waits && !collides) wave.push(batch);
  }
  return wave;
}

/**
 * Which batch made each changed file. A scope decides it. A test that did not exist is in nobody's scope, so it goes to
 * the first batch that `claims` it. What is left may be the user's.
 */
export function attribute(
  wave: readonly Batch[],
  changed: readonly string[],
  existed: (path: string) => boolean,
  claims: (batch: Batch, path: string) => boolean,
): { files: string[][]; strays: string[] } {
  const owners = changed.map(
    (path) =>
      wave.find(({ scope }) => scope.includes(path)) ??
      (fileRole(path) === 'test' && !existed(path) ? wave.find((batch) => claims(batch, path)) : undefined),
  );
  const of = (owner: Batch | undefined): string[] => changed.filter((_, at) => owners[at] === owner);
  return { files: wave.map(of), strays: of(undefined) };
}

function areTied(a: Finding, b: Finding): boolean {
  const names = (one: Finding, other: Finding): boolean => one.exchanges.some(({ related }) => related === other.id);
  return filesOf(a).some((path) => filesOf(b).includes(path)) || names(a, b) || names(b, a);
}

function groupsOf(findings: readonly Finding[]): Finding[][] {
  const left = new Set(findings);
  const groups: Finding[][] = [];
  for (const first of left) {
    const group = new Set([first]);
    for (const member of group) {
      left.delete(member);
      for (const other of left) if (areTied(member, other)) group.add(other);
    }
    groups.push(findings.filter((finding) => group.has(finding)));
  }
  return groups;
}
