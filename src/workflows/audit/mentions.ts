export interface Mention {
  /** `shell` is a line of a fenced block of commands. */
  kind: 'code' | 'link' | 'import' | 'shell';
  text: string;
  line: number;
  /** The words around it, without code. For a block, the line that introduces it. */
  context: string;
}

/** Beyond these, a file is not examined: the patterns backtrack, and a mention may cost a call of git. */
export const LONGEST_LINE = 5000;
export const MOST_MENTIONS = 2000;
const CONTEXT_CHARACTERS = 500;

const FENCE = /^[\s>]*(?:[-*+] +|\d+\. +)?(`{3,}|~{3,}(?!~))([^`]*)$/;
const SHELL = /^(|sh|bash|zsh|shell|console|fish)$/i;
const SPAN = /(?<!`)(`+)(?!`)(.+?)(?<!`)\1(?!`)/g;
const LINK = /\]\((?:<([^<>]+)>|((?:[^\s()]|\([^\s()]*\))+))(?:\s+"[^"]*")?\)|^\s*\[[^\]^]+\]:\s+(\S+)\s*$/g;
const IMPORT = /(?<=^|\s)@((?:\\ |\S)+)/g;
const SENTENCE_END = /(?<!\b(?:e\.g|i\.e|etc))[.!?]\s/gi;

/** What a Markdown text names. Comments, front matter and blocks of anything but commands are passed over. */
export function mentionsIn(markdown: string): Mention[] {
  const blank = (text: string): string => text.replace(/[^\n]/g, ' ');
  const lines = markdown
    .replace(/^\s*---[ \t]*\n[\s\S]*?\n---[ \t]*(?=\n|$)/, blank)
    .split('\n')
    .map((line) => line.slice(0, LONGEST_LINE).trimEnd());
  const mentions: Mention[] = [];
  let fence: { marks: string; shell: boolean } | undefined;
  let inComment = false;
  let before = '';
  for (const [index, raw] of lines.entries()) {
    if (mentions.length > MOST_MENTIONS) break;
    if (raw === '' && lines[index + 1] === '') continue;
    const add = (kind: Mention['kind'], text: string, context: string): void => {
      mentions.push({ kind, text, line: index + 1, context });
    };
    const [, marks, language = ''] = (inComment ? null : FENCE.exec(raw)) ?? [];
    if (fence) {
      if (marks?.startsWith(fence.marks) && language === '') fence = undefined;
      else if (fence.shell && raw !== '') add('shell', raw.trim(), before);
      continue;
    }
    if (marks) {
      fence = { marks, shell: SHELL.test(language.trim()) };
      continue;
    }
    const opened: string = inComment ? `<!--${raw}` : raw;
    // Blanking keeps the positions, so that a span can be found again in the prose.
    const uncommented = opened
      .replace(SPAN, blank)
      .replace(/<!--.*?(-->|$)/gs, (comment, end) => (end ? '\0'.repeat(comment.length) : comment));
    inComment = uncommented.includes('<!--');
    const prose = uncommented.replace(/<!--.*/, (comment) => '\0'.repeat(comment.length));
    // A wrapped sentence began on the line before, and a list's introduction speaks for its first item.
    const lead = /^\s*([-*+|#]|\d+\.)/.test(prose) && !before.endsWith(':') ? '' : before;
    const around = (at: number): string => {
      const start = `${lead} ${prose.slice(0, at)}`.slice(-CONTEXT_CHARACTERS).split(SENTENCE_END).at(-1);
      return `${start}${prose.slice(at, at + CONTEXT_CHARACTERS).split(SENTENCE_END)[0]}`;
    };
    for (const { 0: whole, 2: code = '', index: at } of opened.matchAll(SPAN)) {
      const isLabel = prose[at - 1] === '[' && prose[at + whole.length] === ']';
      if (prose[at] !== '\0' && !isLabel) add('code', code.trim(), around(at));
    }
    for (const link of prose.matchAll(LINK)) add('link', link[1] ?? link[2] ?? link[3] ?? '', around(link.index));
    for (const { 1: target = '', index: at } of prose.matchAll(IMPORT))
      add('import', target.replaceAll('\\ ', ' ').replace(/#.*|(?<![.,;:!?)*])[.,;:!?)*]+$/, ''), around(at));
    if (prose.trim()) before = prose.trim();
    else if (lines[index + 1] !== '' && !before.endsWith(':') && !FENCE.test(lines[index + 1] ?? '')) before = '';
  }
  return mentions;
}

/** Whether the sentence offers what it names as an example, or says that it is gone or may not be there yet. */
export function isHypothetical({ context }: Mention): boolean {
  return /\b(e\.g|examples?|for instance|such as|like|say|if (it |they )?(exists?|present|available|missing)|optional(ly)?|creat(e[sd]?|ing)|generate[sd]|(writ(es?|ten)|saved?|outputs?)( \w+)? to|new file|removed|deleted|renamed|moved|formerly|no longer|used to|there is no|not exist|instead of)\b/i.test(
    context,
  );
}
