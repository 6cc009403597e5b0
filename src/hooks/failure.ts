import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../errors.ts';
import { explainFailure } from '../store/explain-failure.ts';
import { storePath } from '../store/store.ts';
import type { HookCall } from './hook-call.ts';

/** Logs the cause and tells the user, once per conversation. In files, since the store may be what failed. */
export function reportFailure(name: string, call: HookCall, error: unknown): string | undefined {
  const cause = explainFailure(error);
  const temporary = (require('node:os') as typeof import('node:os')).tmpdir();
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  const key = createHash('sha256').update(`${call.input.session_id}\0${cause}`).digest('hex').slice(0, 32);
  const entry = `${new Date().toISOString()} ${name}: ${(error as Error).stack ?? cause}\n`;
  // Where Muster was never used, the mark that the user has been told is the only log.
  let log = join(temporary, `muster-warned-${key}`);
  try {
    writeFileSync(log, entry, { flag: 'wx', mode: 0o600 });
    const own = call.location && dirname(storePath(call.location.commonDir));
    if (own && existsSync(own)) {
      appendFileSync(join(own, 'hooks.log'), entry);
      log = join(own, 'hooks.log');
    }
  } catch (failure) {
    if (codeOf(failure) === 'EEXIST') return undefined;
  }
  return `Muster's ${name} hook met a fault, and goes on without what failed. ${cause} (Log: ${log})`;
}
