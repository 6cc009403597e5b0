// A marker counts only as the very start of a comment by the posting account, where no model's text ever stands.

type Kind = 'summary' | 'review' | 'fixed';

/** What an inline comment says of its finding. All are hexadecimal hashes. */
export interface FindingMark {
  /** Names the finding in the store that posted it. */
  key: string;
  /** Of its lines of code, by which any other store can know it. */
  lines: string[];
}

export function marked(kind: Kind, body: string): string {
  return `<!-- muster:${kind} -->\n\n${body}`;
}

export function isMarked(kind: Kind, body: string | null): boolean {
  return body?.startsWith(`<!-- muster:${kind} -->`) ?? false;
}

export function findingMarker({ key, lines }: FindingMark): string {
  return `<!-- muster:finding ${[key, ...lines].join(' ')} -->`;
}

export function findingMarkOf(body: string): FindingMark | null {
  const [key, ...lines] = /^<!-- muster:finding ([0-9a-f ]+) -->/.exec(body)?.[1]?.split(' ') ?? [];
  return key ? { key, lines } : null;
}
