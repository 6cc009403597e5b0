import { type GitHub, GitHubError } from './client.ts';

/** The login that this token's comments appear under. */
export function accountOf(github: GitHub): string {
  try {
    return github.get<{ login: string }>('user').login;
  } catch (error) {
    // An app's token, such as that of GitHub Actions, may not read /user.
    if (!(error instanceof GitHubError) || error.kind !== 'auth') throw error;
    return botLogin(github.graphql<{ viewer: { login: string } }>('query { viewer { login } }').viewer.login);
  }
}

/** As REST spells it. GraphQL mostly drops the suffix, without which the name could be a person's. */
export function botLogin(login: string): string {
  return login.endsWith('[bot]') ? login : `${login}[bot]`;
}
