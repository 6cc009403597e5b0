/** The one host that Muster talks to: GitHub Enterprise is chosen as in `gh`, with GH_HOST. */
export function githubHost(): string {
  return process.env.GH_HOST?.trim().toLowerCase() || 'github.com';
}

export function isGitHubHost(host: string): boolean {
  return host.toLowerCase().replace(/^(www|ssh)\./, '') === githubHost();
}
