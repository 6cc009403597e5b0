import type { Finding } from '../findings/finding.ts';
import type { Store } from './store.ts';

const idsTaken = (store: Store, run: string): string[] => store.notes.get<string[]>(`taken:${run}`) ?? [];

export function takeFindings(store: Store, run: string, findings: readonly Finding[]): void {
  store.notes.set(`taken:${run}`, [...new Set([...idsTaken(store, run), ...findings.map(({ id }) => id)])]);
}

/** The findings that a run took on, as they stand now. */
export function findingsTaken(store: Store, run: string): { branch: string; finding: Finding }[] {
  return idsTaken(store, run).flatMap((id) => store.findings.get(id) ?? []);
}
