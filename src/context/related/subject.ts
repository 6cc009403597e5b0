import type { ChangedFile } from '../../git/changed-file.ts';
import type { Repository } from '../../git/repository.ts';
import { decodeText } from '../../text/decode.ts';
import { moduleWord } from '../imports/module-word.ts';
import { isCode, languageOf } from '../language.ts';
import { ChangedSource } from './changed-source.ts';
import { type ChangedSymbol, changedSymbols } from './changed-symbols.ts';

/** The files of one brief, and what to search the repository for on their account. */
export interface Subject {
  files: readonly ChangedFile[];
  /** Those that are code. */
  sources: ChangedSource[];
  symbols: Map<ChangedSource, ChangedSymbol[]>;
  /** How many changed symbols are not searched for. */
  cut: number;
  words: string[];
}

/** One symbol is searched for per this many characters of budget, since more could not be shown. */
const BUDGET_PER_SYMBOL = 150;
/** Removed names are searched for whatever the budget, since few have any use left. */
const MOST_REMOVED = 1000;

export function readSubject(repo: Repository, files: readonly ChangedFile[], budget: number): Subject {
  const code = files.filter(({ path }) => isCode(languageOf(path)));
  const blobs = repo.readBlobs(code.flatMap(({ newBlob }) => newBlob ?? []));
  const textOf = ({ newBlob }: ChangedFile): string => decodeText(blobs.get(newBlob ?? '') ?? Buffer.alloc(0));
  const sources = code.map((file) => new ChangedSource(file, textOf(file)));
  const edited = sources.filter(({ file }) => file.status !== 'added');
  const { symbols, cut } = chooseSymbols(edited, budget);
  const words = [
    ...code.flatMap(({ path, oldPath }) => [moduleWord(path), moduleWord(oldPath)]),
    ...[...symbols.values()].flat().map(({ name }) => name),
  ];
  return { files, sources, symbols, cut, words };
}

/** The symbols worth a search, shared evenly among the files, and how many others there were. */
function chooseSymbols(
  sources: readonly ChangedSource[],
  budget: number,
): { symbols: Map<ChangedSource, ChangedSymbol[]>; cut: number } {
  const symbols = new Map<ChangedSource, ChangedSymbol[]>(sources.map((source) => [source, []]));
  const all = sources.flatMap((source) => changedSymbols(source).map((symbol, turn) => ({ source, symbol, turn })));
  const ofKind = (change: ChangedSymbol['change']): typeof all =>
    all.filter(({ symbol }) => symbol.change === change).sort((a, b) => a.turn - b.turn);
  const chosen = [
    ...ofKind('removed').slice(0, MOST_REMOVED),
    ...[...ofKind('declaration'), ...ofKind('body')].slice(0, Math.ceil(budget / BUDGET_PER_SYMBOL)),
  ];
  for (const { source, symbol } of chosen) symbols.get(source)?.push(symbol);
  return { symbols, cut: all.length - chosen.length };
}
