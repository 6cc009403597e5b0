/** A pull request or an issue, as people write it. What is left unsaid is this clone's. */
export interface Reference {
  host?: string;
  repository?: string;
  number: number;
}

const NAME = '\\w[\\w.-]*/[\\w.-]+';
const SHORT = new RegExp(`^(?<repository>${NAME})?#(?<number>\\d+)$`);

/** "#42", "owner/name#42", or the URL of any page of a pull request or an issue. */
export function parseReference(word: string, kind: 'pull' | 'issues'): Reference | null {
  const url = new RegExp(
    `^https?://(?<host>[^/\\s]+)/(?<repository>${NAME})/${kind}/(?<number>\\d+)([/?#.]\\S*)?$`,
    'i',
  );
  const groups = (SHORT.exec(word) ?? url.exec(word))?.groups;
  return groups ? { host: groups.host, repository: groups.repository, number: Number(groups.number) } : null;
}
