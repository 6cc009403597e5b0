import { maskSecrets } from '../findings/checks/secrets.ts';
import type { ChangedFile } from '../git/changed-file.ts';
import { clip } from '../text/clip.ts';
import { guessOutline } from './guess-outline.ts';
import { languageOf } from './language.ts';

/** A definition whose first line the diff touches, with that line as it was and as it is. */
export interface ChangedDefinition {
  name: string;
  before?: string;
  after?: string;
}

const LONGEST_LINE = 160;

/** Read from the diff alone, since parsing both sides of a thousand files would hold up a hook. */
export function changedDefinitions({ path, hunks }: ChangedFile): ChangedDefinition[] {
  const language = languageOf(path);
  if (language === 'prose' || language === 'data') return [];
  const found = new Map<string, ChangedDefinition>();
  for (const [side, mark] of [
    ['before', '-'],
    ['after', '+'],
  ] as const) {
    for (const hunk of hunks) {
      const lines = hunk.lines.filter((line) => line.startsWith(mark) || line.startsWith(' '));
      if (!lines.some((line) => line.startsWith(mark))) continue;
      for (const { name, line } of guessOutline(language, lines.map((text) => text.slice(1)).join('\n'))) {
        const text = lines[line - 1] ?? '';
        if (text.startsWith(mark)) found.set(name, { ...found.get(name), name, [side]: shown(text) });
      }
    }
  }
  return [...found.values()].filter(({ before, after }) => before !== after);
}

function shown(line: string): string {
  return clip(maskSecrets(line.slice(1).trim()), LONGEST_LINE);
}
