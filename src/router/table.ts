export type Table = ReadonlySet<string>;

/** Lower-case words without apostrophes. An underscore joins a phrase of up to three words. */
export function table(entries: string): Table {
  return new Set(entries.trim().split(/\s+/));
}
