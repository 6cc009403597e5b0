import { MOST_SARIF_MEGABYTES, parseSarif } from '../../findings/sarif/parse-sarif.ts';
import { joinClaims, runClaims, type ToolClaims } from '../../findings/sarif/run-claims.ts';
import type { ChangedFile } from '../../git/changed-file.ts';
import type { Repository } from '../../git/repository.ts';
import type { Target } from '../../git/target-types.ts';
import { readUserFile } from '../../text/read-user-file.ts';

/** What the `--sarif` files say about the changed lines. `change` must have its left-out files marked. */
export function sarifClaims(
  repo: Repository,
  target: Target,
  change: readonly ChangedFile[],
  files: readonly string[],
): ToolClaims {
  const runs = [...new Set(files)].flatMap((file) =>
    parseSarif(readUserFile(file, '--sarif', MOST_SARIF_MEGABYTES), `--sarif: ${file}`),
  );
  return joinClaims(runs.map((run) => runClaims({ repo, head: target.head, change }, run)));
}
