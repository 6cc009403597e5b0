const MOST_CHARACTERS = 60;

/** A name as one harmless path segment. Different names may share a slug. */
export function fileSlug(name: string): string {
  const characters = [
    ...name
      .normalize('NFC')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}._]+/gu, '-'),
  ];
  const slug = characters.slice(0, MOST_CHARACTERS).join('');
  return slug.replace(/^[.-]+|[.-]+$/g, '') || 'unnamed';
}
