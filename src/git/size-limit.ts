import { MusterError } from '../errors.ts';
import { count } from '../text/count.ts';
import type { FileEntry } from './changed-file.ts';
import { diffFiles, MOST_DIFF_BYTES, MOST_DIFF_LINES } from './diff.ts';
import { blobSizes } from './each-blob.ts';
import { listChanges } from './list-changes.ts';
import type { Repository } from './repository.ts';
import { TooMuchOutput } from './run-git.ts';
import type { Target } from './target-types.ts';

const MOST_FILES = 20_000;
const PLACES_NAMED = 5;

/** Throws if the change is past what one review takes. The diff that this makes is kept for `diffFiles`. */
export function refuseHuge(repo: Repository, target: Target): void {
  const files = listChanges(repo, target, 'exact');
  const refusal = (problem: string, places: string): MusterError =>
    new MusterError(
      `Too large: ${target.label} ${problem}. Take a part at a time by giving paths after --, and check that the base is right. The largest parts are ${places}.`,
    );
  const inFiles = (amount: number): string => count(amount, 'file');
  if (files.length > MOST_FILES) {
    const places = largestPlaces(files, () => 1, inFiles);
    throw refusal(`changes ${inFiles(files.length)}, and the limit is ${inFiles(MOST_FILES)}`, places);
  }
  try {
    diffFiles(repo, target.base, target.head, target.paths);
  } catch (error) {
    if (!(error instanceof TooMuchOutput)) throw error;
    const blobsOf = ({ oldBlob, newBlob }: FileEntry): string[] => [oldBlob, newBlob].filter((id) => id !== null);
    const sizes = blobSizes(repo, files.flatMap(blobsOf));
    const sizeOf = (file: FileEntry): number => Math.max(...blobsOf(file).map((id) => sizes.get(id) ?? 0));
    const places = largestPlaces(files, sizeOf, inMegabytes);
    throw refusal(
      `has a diff past the limit of ${inMegabytes(MOST_DIFF_BYTES)} or ${count(MOST_DIFF_LINES, 'line')}`,
      places,
    );
  }
}

function inMegabytes(bytes: number): string {
  return `${Math.ceil(bytes / 2 ** 20).toLocaleString('en-US')} MB`;
}

/** The heaviest folders and files at the first level where the change divides. */
function largestPlaces(
  files: readonly FileEntry[],
  weigh: (file: FileEntry) => number,
  describe: (weight: number) => string,
): string {
  const totals = new Map<string, number>();
  const isDivided = (): boolean => totals.size > 1 || files.every(({ path }) => totals.has(path));
  for (let depth = 1; !isDivided(); depth++) {
    totals.clear();
    for (const file of files) {
      const place = file.path.split('/', depth).join('/');
      totals.set(place, (totals.get(place) ?? 0) + weigh(file));
    }
  }
  const largest = [...totals].sort((a, b) => b[1] - a[1]).slice(0, PLACES_NAMED);
  return largest.map(([place, weight]) => `${place} (${describe(weight)})`).join(', ');
}
