import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../errors.ts';
import { explainFailure } from '../store/connect.ts';
import { storePath } from '../store/store.ts';
import type { HookCall } from './hook-call.ts';

/** Logs the cause and tells the user, once per conversation. In files, since the store may be what failed. */
export function reportFailure(name: string, call: HookCall, error: unknown): string | undefined {
  const cause = explainFailure(error);
  const temporary = (require('node:os') as typeof import('node:os')).tmpdir();
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  const key = createHash('sha256').update(`${call.input.session_id}\0${cause}`).digest('hex').slice(0, 32);
  let log = join(temporary, 'muster-hooks.log');
  try {
    writeFileSync(join(temporary, `muster-warned-${key}`), '', { flag: 'wx' });
    const own = call.location && dirname(storePath(call.location.commonDir));
    if (own && existsSync(own)) log = join(own, 'hooks.log');
    appendFileSync(log, `${new Date().toISOString()} ${name}: ${(error as Error).stack ?? cause}\n`);
  } catch (failure) {
    if (codeOf(failure) === 'EEXIST') return undefined;
  }
  return `Muster's ${name} hook met a fault, and goes on without what failed. ${cause} (Log: ${log})`;
}
