import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ShepherdRule } from '../config/hook-settings.ts';
import { fileRole } from '../context/file-role.ts';
import type { Activity } from '../engine/activity.ts';
import type { ChangedFile } from '../git/changed-file.ts';
import type { Repository } from '../git/repository.ts';
import { listSome } from '../text/count.ts';

/** What a rule may look at. The agent's word is only ever the thing being checked. */
export interface Evidence {
  repo: Repository;
  reply: string;
  activity: Activity | undefined;
  /** What has changed in the working tree since the agent started. */
  changes(): ChangedFile[];
}

const UNTESTED_LINES = 50;
const SENSITIVE_PATH =
  /(^|[^a-z])(o?auth([nz]|entic[a-z]*|ori[sz][a-z]*)?|login|password|credentials?|crypto[a-z]*|cipher|jwt|permissions?)([^a-z]|$)/;
const SENSITIVE_CODE =
  /\b(bcrypt|argon2|scrypt|pbkdf2|jwt|hmac|hashlib|create(Hash|Hmac|Cipheriv)|(en|de)crypt|authenticate|authori[sz]e)/i;
const PATH = /(?<![\w/:@.*~-])\/?(?:[\w.@-]+\/)+[\w.@-]*\w\.[a-z]\w{0,7}(?![\w/*])/gi;
const PLACE = /[\w./-]*\w\.[a-z]\w{0,7}(?::\d+)?/gi;
/** A line that proposes a file, or says that one is absent, does not claim that it exists. */
const NOT_A_CLAIM = /\b(create|add|new|propos\w+|would|could|should|missing|absent|no|not|deleted|removed)\b|n't\b/i;

function riskOf(files: readonly ChangedFile[]): string | undefined {
  const code = files.filter(({ path, leftOut }) => !leftOut && fileRole(path) === 'code');
  const sensitive = code.find(
    ({ path, hunks }) =>
      SENSITIVE_PATH.test(path.replace(/([a-z])([A-Z])/g, '$1-$2').toLowerCase()) ||
      hunks.some(({ lines }) => lines.some((line) => line[0] !== ' ' && SENSITIVE_CODE.test(line))),
  );
  if (sensitive) return `the change touches auth or crypto (${sensitive.path})`;
  const lines = code.reduce((sum, { added, removed }) => sum + added + removed, 0);
  const tested = files.some(({ path, added }) => added > 0 && fileRole(path) === 'test');
  return lines > UNTESTED_LINES && !tested ? `${lines} lines of code changed with no test` : undefined;
}

/** Each gives what is wrong, or nothing. Without a transcript, a rule that needs one has nothing to say. */
export const CHECKS: Record<ShepherdRule, (evidence: Evidence) => string | undefined> = {
  changed({ activity, changes }) {
    // Another agent may have changed the files meanwhile.
    const couldWrite = activity?.calls.some(({ name }) => /^(Bash|Write|\w*Edit|Agent|mcp__.*)$/.test(name)) ?? true;
    return couldWrite && changes().length > 0 ? undefined : 'it changed no file';
  },

  risky_needs_review: ({ changes }) => riskOf(changes()),

  read_code({ activity }) {
    const read = activity?.calls.some(({ name }) => /^(Read|Grep|Bash|mcp__.*)$/.test(name)) ?? true;
    return read ? undefined : 'it read no code';
  },

  paths_exist({ repo, reply }) {
    const claims = reply
      .slice(0, 200_000)
      .split('\n')
      .filter((line) => line.length < 2000 && !NOT_A_CLAIM.test(line));
    const named = [...new Set(claims.flatMap((line) => line.match(PATH) ?? []))].filter(
      (path) => !/^[\w-]+\.(com|org|io|dev|net)\//.test(path),
    );
    const absent = named.filter((path) => !existsSync(resolve(repo.root, path)));
    if (absent.length === 0) return undefined;
    // A path may be given from a folder further down.
    const files = repo.git(['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
    const invented = absent.filter(
      (path) => !files.some((file) => file.endsWith(`/${path.replace(/^(\.\.?\/)+/, '')}`)),
    );
    return invented.length > 0 ? `it names paths that do not exist: ${listSome(invented, 10)}` : undefined;
  },

  keeps_critical({ activity, reply }) {
    const given = `${activity?.prompt ?? ''}\n${activity?.seen ?? ''}`.split('\n');
    const critical = given.filter(
      (line) => line.length < 2000 && /\bcritical\b/i.test(line) && !/\b(no|0|not|non)[- ]critical/i.test(line),
    );
    const dropped = [
      ...new Set(
        critical.flatMap(
          (line) =>
            line
              .match(PLACE)
              ?.filter((place) => /[/:]/.test(place))
              .slice(0, 1) ?? [],
        ),
      ),
    ].filter((place) => !reply.includes(place));
    return dropped.length > 0 ? `it drops the critical findings at ${listSome(dropped, 10)}` : undefined;
  },
};
