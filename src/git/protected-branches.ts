/** The default list. The remote's default branch is protected as well, whatever the list says. */
export const PROTECTED_BRANCHES = ['main', 'master', 'develop', 'release/*', 'staging', 'production'];
