// What the writer and the reader of a plan file agree on.

export const PLAN_MARK = /^\s*<!--\s*muster:plan\b/i;
export const ISSUE_LINE = /^Issue: #(\d+)\s*$/im;
export const HEADING = /^(#{1,3})\s+(.*)$/;
export const STEP_FIELD = /^(?:[-*+]\s+)?[*_]*(files?|after)[*_]*:(?:\*\*|__)?\s*(.*)$/i;
export const FENCE = /^\s*(`{3,}(?=[^`]*$)|~{3,})/;

/** For each line, whether it belongs to a code block that is closed. */
export function inCode(lines: readonly string[]): boolean[] {
  const code = lines.map(() => false);
  const closers = lines.map((line) => /^(`+|~+)$/.exec(line.trim())?.[0] ?? '');
  // Marks that nothing closed once are not looked for again.
  const unclosed = new Set<string>();
  for (let at = 0; at < lines.length; at++) {
    const marks = FENCE.exec(lines[at] ?? '')?.[1];
    if (marks === undefined || unclosed.has(marks)) continue;
    let end = at + 1;
    while (end < lines.length && !closers[end]?.startsWith(marks)) end++;
    if (end === lines.length) {
      unclosed.add(marks);
      continue;
    }
    code.fill(true, at, end + 1);
    at = end;
  }
  return code;
}

function readsAsStructure(line: string): boolean {
  const bare = line.replace(/^\\+/, '');
  return bare.startsWith('<!--') || [HEADING, STEP_FIELD, FENCE].some((pattern) => pattern.test(bare));
}

/** Free text, with a backslash before each line that would pass for a part of the plan's structure. */
export function escapeText(text: string): string {
  const lines = text.split('\n');
  const code = inCode(lines);
  return lines.map((line, at) => (!code[at] && readsAsStructure(line) ? `\\${line}` : line)).join('\n');
}

export function unescapeLine(line: string): string {
  return line.startsWith('\\') && readsAsStructure(line) ? line.slice(1) : line;
}
