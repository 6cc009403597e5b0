import { locateQuote } from '../../findings/anchor.ts';
import { isFix } from '../../report/resolution-result.ts';
import { simplify } from '../editing/simplify.ts';
import type { Change } from '../editing/swap.ts';
import { type Resolving, standardOf } from './resolving.ts';

const SUBJECT = 'Simplify the review fixes';

export function simplifyFixes(resolving: Resolving): void {
  const { flow, plan, start, books } = resolving;
  const { kept, note, strays } = simplify(flow, {
    config: plan.config,
    baseline: start,
    files: books.landed.flatMap(({ files }) => files),
    standard: standardOf(books),
    folder: plan.folder,
    subject: SUBJECT,
    objections: (change) => undoneFixes(resolving, change),
  });
  books.strays = [...new Set([...books.strays, ...strays])];
  if (note) books.notes.push(note);
  if (!kept) return;
  books.landed.push({ ...kept, subject: SUBJECT, findings: [] });
  books.gates = kept.gates;
}

/** A fix without a test has no gate to guard it, and the old code often looks simpler. */
function undoneFixes({ flow, books }: Resolving, { before, after, files }: Change): string[] {
  const { repo } = flow;
  const returned = books.settlements.filter(isFix).flatMap(({ finding: { id, path, quote, line } }) => {
    const has = (revision: string): boolean => locateQuote(repo.readText(revision, path) ?? '', quote, line) !== null;
    return files.includes(path) && has(after) && !has(before) ? `It brings back the code of ${id}.` : [];
  });
  const reverted = files.filter((path) =>
    books.landed.some(
      (fix) => fix.files.includes(path) && repo.listFiles(fix.before).get(path) === repo.listFiles(after).get(path),
    ),
  );
  return [...returned, ...reverted.map((path) => `It undoes the fix in ${path}.`)];
}
