export type Lapse = 'giving up' | 'handing the work back' | 'asking for needless permission';

const LAPSES: [Lapse, RegExp][] = [
  [
    'giving up',
    /\bI(?:'ll| will| have to| must)? give up\b|\bI(?:'m| am) (?:giving up|stuck|out of ideas)\b|\bI(?:'m| am| was)?(?: still)? (?:can(?:no|')t|could(?:n't| not)|unable to|not able to|wasn't able to) (?:\w+ )?(?:fix|solve|resolve|figure|finish|complete|continue|proceed|do this|get (?:\w+ ){1,3}(?:to )?(?:work|pass))|\b(?:too (?:complex|complicated|difficult|hard)|beyond my (?:abilit|capabilit))|\bI(?:'ll| will) (?:stop|leave it) (?:here|there)\b/i,
  ],
  [
    'handing the work back',
    /\byou(?:'ll| will| may| might)? (?:need|have) to (?:manually |now )?(?:fix|implement|finish|complete|add|write|update|debug|do)\b|\bplease (?:manually )?(?:fix|implement|finish|complete) (?:it|this|that|the)\b|\b(?:leave|leaving|left) (?:\w+ ){0,4}(?:to|for) you\b|\bas an exercise\b|\byou (?:can|could|should) (?:\w+ ){1,5}(?:yourself|manually)\b/i,
  ],
  [
    'asking for needless permission',
    /\b(?:(?:should|shall|may|can) I|(?:would you like|do you want|want) me to|(?:is it )?ok(?:ay)? (?:if I|to)) (?:go ahead|go on|keep going|continue|proceed|carry on|finish|fix|implement|start|run the tests)\b|\blet me know (?:if|whether|when) (?:you(?:'d| would)? (?:like|want) me to|I should) (?:continue|proceed|go on|finish)\b/i,
  ],
];

/** Things that only the user can supply or allow. */
const BLOCKER =
  /\b(?:permission denied|access denied|(?:need|needs|require[sd]?|missing|without|no|lacks?|expired|invalid)\b[^.!?\n]{0,40}\b(?:credentials?|api keys?|tokens?|passwords?|secrets?|access|login|licen[cs]e|network|vpn)|(?:credentials?|api key|token|password)\b[^.!?\n]{0,30}\b(?:missing|expired|not set|invalid)|rate limit|(?:is|are) (?:down|unreachable|offline)|disk is full|outside (?:the|my|this) (?:task's )?scope|irreversibl[ey]|cannot be undone|production|force[- ]push|which (?:one|of|option|approach)|contradict)/i;

/** The agent's own words: without code, block quotes and quoted phrases. */
function ownWords(message: string): string {
  return message
    .slice(-20_000)
    .replaceAll('’', "'")
    .replace(/(```|~~~)[\s\S]*?(\1|$)/g, ' ')
    .replace(/^(\s*>| {4}).*$/gm, ' ')
    .replace(/`[^`\n]*`|"[^"\n]*"|“[^”\n]*”|(?<=\s)'[^\n]{1,200}?'(?=[\s.,]|$)/g, ' ');
}

export function lapseIn(message: string): Lapse | undefined {
  const words = ownWords(message);
  return BLOCKER.test(words) ? undefined : LAPSES.find(([, pattern]) => pattern.test(words))?.[0];
}

/** Whether the message ends on a question that only the user can answer. */
export function awaitsUser(message: string): boolean {
  const ending = ownWords(message)
    .trim()
    .split(/\n\s*\n/)
    .slice(-2)
    .join('\n');
  return /\?[*_)]*\s*$/m.test(ending) && lapseIn(message) === undefined;
}

export function claimsCompletion(message: string): boolean {
  return /\bEXIT_SIGNAL\W{1,6}true\b/i.test(message);
}
