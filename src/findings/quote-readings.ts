/** A line number as briefs, the Read tool and grep print it. */
const LINE_NUMBER = /^[ \t]*\d+(?:→|\t|[ \t]?[|│]|:| |$)/;
const DIFF_HEADER = /^(?:@@ .*@@|diff --git |\+\+\+ (?:b\/|\/dev)|--- (?:a\/|\/dev)|\\ No newline)/;
const MARKER = /^[ \t]*([+-])/;

/**
 * What a quote may mean, as it stands and without its wrapping, line numbers and diff markers.
 * Code can start with a number or a sign too, so no reading replaces another.
 */
export function quoteReadings(quote: string): string[] {
  const text = quote.replace(/\r\n?/g, '\n').trim();
  const readings = [...new Set([text, unwrap(text)])].flatMap((reading) => {
    const lines = reading.split('\n').filter((line) => !DIFF_HEADER.test(line));
    const unnumbered = lines.map((line) => line.replace(LINE_NUMBER, ''));
    return [lines, unnumbered].flatMap((each) => [each, ...diffSides(each)]).map((each) => each.join('\n'));
  });
  return [...new Set([text, ...readings])];
}

function unwrap(text: string): string {
  if (/^(?:```|~~~).*\n/.test(text)) return text.replace(/^.*\n/, '').replace(/(?:`{3,9}|~{3,9})$/, '');
  const marks = /^(?:`{1,3}|["“'‘])/.exec(text)?.[0];
  return marks && /[`"”'’]$/.test(text) ? text.slice(marks.length, -marks.length) : text;
}

function diffSides(lines: string[]): string[][] {
  const markerOf = (line: string): string | undefined => MARKER.exec(line)?.[1];
  const without = (marker?: string): string[] =>
    lines.filter((line) => !marker || markerOf(line) !== marker).map((line) => line.replace(MARKER, ''));
  // In a list or YAML, an unchanged line starts with a dash of its own.
  const addedOnly = lines.map((line) => line.replace(/^[ \t]*\+/, ''));
  // With one kind of marker, dropping its lines would leave only context, which proves nothing.
  const mixed = ['+', '-'].every((marker) => lines.some((line) => markerOf(line) === marker));
  return mixed ? [without(), addedOnly, without('-'), without('+')] : [without()];
}
