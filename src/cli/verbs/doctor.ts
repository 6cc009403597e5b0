import { spawnSync } from 'node:child_process';
import { loadConfig } from '../../config/load.ts';
import { CLIENT_MISSING } from '../../engine/runner/claude.ts';
import { MusterError } from '../../errors.ts';
import { isHookInstalled } from '../../git/pre-commit-hook.ts';
import { prepareSqlite } from '../../store/build-sqlite.ts';
import { explainFailure, setAside } from '../../store/connect.ts';
import { storePath } from '../../store/store.ts';
import { printable } from '../../text/printable.ts';
import type { Call, Verb } from '../call.ts';

type Finding = string | { warning: string };

const OLDEST_NODE = 20;
const OLDEST_GIT = '2.31';

function output(command: string, args: string[]): { ok: boolean; text: string } | undefined {
  const { error, status, stdout } = spawnSync(command, args, { encoding: 'utf8', timeout: 20_000 });
  return error ? undefined : { ok: status === 0, text: stdout.trim() };
}

/** Each gives what it found, or throws the cause and the fix. */
const CHECKS: Record<string, (call: Call) => Finding> = {
  node() {
    if (Number.parseInt(process.versions.node, 10) >= OLDEST_NODE) return process.versions.node;
    throw new MusterError(`Node ${process.versions.node} is too old. Install Node ${OLDEST_NODE} or later.`);
  },
  git() {
    const version = /\d+\.\d+(\.\d+)?/.exec(output('git', ['--version'])?.text ?? '')?.[0];
    if (version && version.localeCompare(OLDEST_GIT, 'en', { numeric: true }) >= 0) return version;
    throw new MusterError(
      `git is ${version ? `too old (${version})` : 'not on the PATH'}. Install git ${OLDEST_GIT} or later.`,
    );
  },
  sqlite(call) {
    prepareSqlite(call.warn);
    return 'the binding loads';
  },
  claude() {
    const version = output('claude', ['--version']);
    if (!version) throw new MusterError(CLIENT_MISSING);
    if (output('claude', ['auth', 'status'])?.ok) return version.text;
    throw new MusterError(`${version.text} is not logged in. Run \`claude auth login\`.`);
  },
  repository: (call) => call.repo.root,
  config(call) {
    const { warnings } = loadConfig(call.repo.root);
    return warnings.length > 0 ? { warning: warnings.join(' ') } : 'valid';
  },
  'git hook': (call) =>
    isHookInstalled(call.repo) ? 'installed' : 'not installed; `muster init` adds the optional commit check',
  store(call) {
    const store = call.storeIfUsed();
    if (!store) return 'none yet; the first run makes it';
    const file = storePath(call.repo.commonDir);
    if (store.isSound()) return file;
    store.close();
    throw setAside(file);
  },
};

export const doctor: Verb = {
  name: 'doctor',
  description: 'check what Muster needs, and give the fix for what is wrong',
  run(call) {
    const all = Object.entries(CHECKS).map(([name, check]) => {
      try {
        const found = check(call);
        return typeof found === 'string'
          ? { name, status: 'ok', detail: found }
          : { name, status: 'warn', detail: found.warning };
      } catch (error) {
        return { name, status: 'fail', detail: explainFailure(error) };
      }
    });
    // Outside a repository, several checks fail for that one reason.
    const checks = all.filter(
      ({ status, detail }, index) => status !== 'fail' || all.findIndex((other) => other.detail === detail) === index,
    );
    const ok = checks.every(({ status }) => status !== 'fail');
    call.print({ ok, checks }, () =>
      checks
        .map(({ name, status, detail }) => `${status.padEnd(5)} ${name.padEnd(11)} ${printable(detail)}`)
        .join('\n'),
    );
    return ok ? 0 : 1;
  },
};
