export interface SlashCommand {
  /** Without its slash. */
  name: string;
  args: string;
  /** The plain language that stood before it. */
  before: string;
}

export const OWN_REVIEW = 'muster:review';

/** A command opens a sentence or follows the verb that does, unlike "/api/users" or "check the /health route". */
const COMMAND =
  /(?<=^|\n|[.;:!,]\s)[ \t]*(?:(?:please|then|first|and)\s+)*(?:(?:run|use|invoke|call|review(?:\s+\w+){0,3}?\s+(?:with|using))\s+(?:the\s+)?)?(`?)\/([a-z][\w-]*(?::[\w-]+)*)(?=$|[\s`]|[,.;:](?:\s|$))/gi;

/** The slash command that some instructions ask for, if they ask for one. */
export function commandIn(instructions: string): SlashCommand | undefined {
  const text = instructions.trim();
  for (const match of text.matchAll(COMMAND)) {
    const [whole, tick, name = ''] = match;
    const before = text.slice(0, match.index).trim();
    // In "check these routes: /login, /logout" neither is a command.
    const isBare = /^\s*`?\//.test(whole) && !name.includes(':');
    if (isBare && before !== '' && !/[.!]$/.test(before)) continue;
    const rest = text.slice(match.index + whole.length);
    return { name, args: (tick ? rest.replace('`', '') : rest).replace(/^[\s,.;:]+(?<!\s\.+)/, '').trim(), before };
  }
  return undefined;
}
