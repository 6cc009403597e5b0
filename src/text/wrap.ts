/** Breaks one line of text between words, and inside a word only when it is longer than a line. */
export function wrap(text: string, width: number): string[] {
  const pieces = text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{${width}}`, 'gu'));
  return (pieces ?? []).map((piece) => piece.trimEnd());
}
