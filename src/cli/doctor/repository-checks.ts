import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { loadConfig } from '../../config/load.ts';
import { codeOf, MusterError } from '../../errors.ts';
import { installRecordPath, refreshInstallRecord } from '../../git/install-record.ts';
import { hookStates } from '../../git/pre-commit-hook.ts';
import { setAside } from '../../store/connect.ts';
import { MIGRATIONS } from '../../store/migrations.ts';
import { isDamaged } from '../../store/soundness.ts';
import { storePath } from '../../store/store.ts';
import type { Check } from './check.ts';

const PROBE = 'doctor';

function requireWritable(path: string): void {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return;
    throw new MusterError(
      codeOf(error) === 'EROFS'
        ? `${path} is on a read-only file system. Mount it writable, or work in another clone.`
        : `You may not write to ${path}. Make it yours with \`chown\`, and writable with \`chmod -R u+rw\`.`,
    );
  }
}

/** What Muster needs of the repository. */
export const REPOSITORY_CHECKS: Record<string, Check> = {
  repository: (call) => call.repo.root,
  config(call) {
    const { warnings } = loadConfig(call.repo.root);
    return warnings.length > 0 ? { warning: warnings.join(' ') } : 'valid';
  },
  'git hook'({ repo }) {
    const hooks = hookStates(repo);
    const isRecorded = existsSync(installRecordPath(repo));
    const lacking = hooks.find(({ hasCheck }) => !hasCheck);
    if (!isRecorded && !hooks.some(({ hasCheck }) => hasCheck))
      return 'not installed; `muster init` adds the optional commit check';
    if (lacking) return { warning: `${lacking.file} lacks the commit check. Run \`muster init\`.` };
    const idle = hooks.find(({ runs }) => !runs);
    if (idle) return { warning: `git skips ${idle.file}, which is not executable. Run \`chmod +x\` on it.` };
    if (!isRecorded) return { warning: 'The hook does not know where Muster is. Run `muster init`.' };
    return refreshInstallRecord(repo)
      ? 'installed; it named another Muster or Node, and now names this one'
      : 'installed';
  },
  store(call) {
    const file = storePath(call.repo.commonDir);
    for (const path of [call.repo.commonDir, dirname(file), file, `${file}-wal`, `${file}-shm`]) requireWritable(path);
    const store = call.storeIfUsed();
    if (!store) return 'none yet; the first run makes it';
    if (isDamaged(file)) {
      store.close();
      throw setAside(file);
    }
    // Only a real write finds a full disk.
    store.notes.set(PROBE, Date.now());
    store.notes.delete(PROBE);
    return `${file} (schema ${MIGRATIONS.length}, sound and writable)`;
  },
};
