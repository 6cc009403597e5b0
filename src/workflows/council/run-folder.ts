import { join } from 'node:path';
import type { Flow } from '../../engine/flow.ts';
import { ensureIgnoredFolder } from '../../store/ignored-folder.ts';
import { localTime } from '../../text/local-time.ts';

/** `.muster/diagnoses/<day>_<run>/`, for a debug's or a council's report. Git ignores it. */
export function runFolder(flow: Flow): string {
  return flow.once('folder', () =>
    join(ensureIgnoredFolder(flow.repo.root, 'diagnoses'), `${localTime(Date.now()).slice(0, 10)}_${flow.run.id}`),
  );
}
