export interface Message {
  /** What the user wrote, without what they pasted. */
  text: string;
  /** The pasted logs and code. */
  pasted: string;
  /** Whether it holds an error that a program printed. */
  hasError: boolean;
  headings: number;
  listItems: number;
}

/** A request stands before or after a long paste, not in its middle. */
const HEAD = 8000;
const TAIL = 2000;

const FENCE = /^\s*(?:```|~~~)/;
const TAG = /^\s*<([a-z][\w-]*)[ >]/;
const OUTPUT =
  /^(?:\s{4,}[^\s\d*-]|\t|\s*(?:[$>❯➜⎿│|+@#]\s?[^\s#]\S*\s.*[=/]|[$>❯➜⎿│|✗✘×✓]|at \S+.*:\d|File "|\[[\w:. -]+\]\s|\d{4}[-/]\d\d[-/]\d\d|\d\d:\d\d|\/\/|\/\*|@@|diff --git|--- |\+\+\+ |npm |[A-Z]{4,5}:?\s+\S*[./:]|(?:INFO|WARN|DEBUG|TRACE|ERROR)\b))|[{};]\s*$/;
const ERROR =
  /\b(?:\w{0,40}(?:Error|Exception)|error|fatal|panic|ERROR)(?::|\[| TS\d)|\bTraceback\b|\bFAIL(?:ED)?\b|\bERR(?:OR)?\b|\bE(?:NOENT|ACCES|CONN[A-Z]+|ADDRINUSE|PERM)\b|\bexit (?:code|status) [1-9]|Segmentation fault|command not found/;

export function ownWords(prompt: string): Message {
  const own: string[] = [];
  const pasted: string[] = [];
  const closingTags = new Set(prompt.match(/<\/[a-z][\w-]*>/g));
  let closer: string | undefined;
  let [position, headings, listItems] = [0, 0, 0];
  for (const whole of prompt.split('\n')) {
    const inView = position < HEAD || position + whole.length > prompt.length - TAIL;
    position += whole.length + 1;
    const line = whole.length > HEAD ? `${whole.slice(0, HEAD - TAIL)} . ${whole.slice(-TAIL)}` : whole;
    // Fences are followed through the whole prompt, or the end of a long log would read as the user's words.
    const opens = closer === undefined ? closerOf(line, closingTags) : undefined;
    if (closer !== undefined || opens !== undefined) {
      if (inView) pasted.push(line);
      const ends = closer === undefined ? opens?.startsWith('<') && line.includes(opens) : line.includes(closer);
      closer = ends ? undefined : (closer ?? opens);
      if (opens === '```' && !FENCE.test(line)) own.push(line.slice(0, line.indexOf('```')));
    } else if (!inView) continue;
    else if (/^#{1,4} /.test(line)) headings++;
    else if (OUTPUT.test(line.trimEnd())) pasted.push(line);
    else {
      if (/^\s{0,8}(?:[-*]|\d{1,2}[.)]) /.test(line)) listItems++;
      const error = line.search(ERROR);
      own.push(error < 0 ? line : `${line.slice(0, error)} ${afterError(line.slice(error))}`);
      if (error >= 0) pasted.push(line.slice(error));
    }
  }
  const [text, rest] = [own.join('\n'), pasted.join('\n')];
  return { text, pasted: rest, hasError: ERROR.test(rest), headings, listItems };
}

function closerOf(line: string, closingTags: ReadonlySet<string>): string | undefined {
  if (line.split('```').length === 2) return '```';
  if (line.startsWith('~~~')) return '~~~';
  const tag = TAG.exec(line)?.[1];
  return tag && closingTags.has(`</${tag}>`) ? `</${tag}>` : undefined;
}

/** Users often go on in the same line as the error that they pasted. */
function afterError(rest: string): string {
  const at = rest.search(/\b(?:can you|could you|please fix|any idea|why|what does|what is|whats|fix (?:it|this))\b/i);
  return at < 0 ? '' : `. ${rest.slice(at)}`;
}
