import { clip } from './clip.ts';
import { count } from './count.ts';

const LONGEST_GLOB = 1000;
/** Each star, and each pair of braces, multiplies the ways in which a name can be tried. */
const MOST_STARS = 6;
const MOST_BRACES = 10;

/** Why a glob would be too slow to match, with the fix. */
export function globFault(glob: string): string | undefined {
  const named = `the glob ${JSON.stringify(clip(glob, 60))}`;
  if (glob.length > LONGEST_GLOB) return `${named} is over ${count(LONGEST_GLOB, 'character')}. Split it into several.`;
  if (glob.split('{').length - 1 > MOST_BRACES)
    return `${named} has more than ${MOST_BRACES} pairs of braces. Split it into several.`;
  const parts = glob.replace(/\{[^{}]*\}/g, starriest).split('/');
  const stars = [parts.filter((part) => part === '**').length, ...parts.map(starsIn)];
  if (Math.max(...stars) <= MOST_STARS) return undefined;
  return `${named} has more than ${MOST_STARS} "*" in one name, or "**" in all. Use fewer.`;
}

/** Only one of the choices between braces is tried at a time. */
function starriest(braces: string): string {
  const choices = braces.slice(1, -1).split(',');
  return choices.reduce((most, choice) => (starsIn(choice) > starsIn(most) ? choice : most));
}

function starsIn(text: string): number {
  return text.match(/\*\*?/g)?.length ?? 0;
}
