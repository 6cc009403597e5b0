/** At most `most` characters, ending in an ellipsis when cut: between words, if that loses little. */
export function clip(text: string, most: number): string {
  if (text.length <= most) return text;
  const space = text.lastIndexOf(' ', most - 1);
  const kept = text.slice(0, space > most * 0.75 ? space : most - 1);
  return `${kept.replace(/[\ud800-\udbff]$/, '')}…`;
}
