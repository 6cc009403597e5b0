import { MusterError } from '../errors.ts';
import { focusName } from './focus-name.ts';

export const MOST_COPIES = 10;

/** Reads "principal:2,quality" as reviewers per focus. A focus that is named twice adds up. */
export function parseTeam(text: string): Record<string, number> {
  const team = new Map<string, number>();
  for (const entry of text.split(',').filter((part) => part.trim() !== '')) {
    const [name = '', copies = '1', ...rest] = entry.split(':').map((part) => part.trim());
    const focus = focusName(name);
    const total = (team.get(focus) ?? 0) + Number(copies);
    if (focus === '' || rest.length > 0 || !/^0*[1-9]\d*$/.test(copies) || total > MOST_COPIES) {
      throw new MusterError(
        `"${entry.trim()}" is not a valid team entry: give a focus and a count from 1 to ${MOST_COPIES}, such as "security:2".`,
      );
    }
    team.set(focus, total);
  }
  if (team.size === 0) throw new MusterError('The team is empty: name its focuses, such as "principal:2,quality:2".');
  return Object.fromEntries(team);
}
