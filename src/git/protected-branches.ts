/** The default list. The remote's default branch is protected as well, whatever the list says. */
export const PROTECTED_BRANCHES = ['main', 'master', 'develop', 'release/*', 'staging', 'production'];

/** A star crosses slashes, as in git's own patterns: release/* covers release/2/hotfix. */
export function matchesBranch(branch: string, patterns: readonly string[]): boolean {
  const escaped = (text: string): string => text.replace(/[^\w/]/g, '\\$&');
  return patterns.some(
    (pattern) =>
      pattern === branch ||
      (pattern.includes('*') && new RegExp(`^${pattern.split(/\*+/).map(escaped).join('.*')}$`).test(branch)),
  );
}
