// What GitHub refuses, judged on the bare repository and never with the product's own code.
import { spawnSync } from 'node:child_process';

const BODY_LIMIT = 65_536;

export class Refusal extends Error {
  constructor(status, message, errors) {
    super(message);
    this.reply = { status, body: { message, ...(errors && { errors }) } };
  }
}

export const invalid = (...errors) => new Refusal(422, 'Unprocessable Entity', errors);

export function found(value) {
  if (!value) throw new Refusal(404, 'Not Found');
  return value;
}

/** Null if git fails. */
export function git({ bare }, ...args) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' };
  const result = spawnSync('git', ['--literal-pathspecs', ...args], { cwd: bare, env, encoding: 'utf8' });
  return result.status === 0 ? result.stdout.trimEnd() : null;
}

export function checkBody(body, required = true) {
  if (required && !body?.trim()) throw invalid({ code: 'missing_field', field: 'body' });
  if ([...(body ?? '')].length > BODY_LIMIT) {
    throw invalid({ code: 'custom', field: 'body', message: 'body is too long (maximum is 65536 characters)' });
  }
}

/** For each path of the pull request's diff at that commit, its hunks as ranges of lines on both sides. */
export function hunksAt(state, pull, commit) {
  const base = git(state, 'merge-base', `refs/heads/${pull.base}`, commit);
  const fields = git(state, 'diff', '-M', '-z', '--name-status', base, commit).split('\0');
  const files = new Map();
  while (fields.length > 1) {
    const paths = fields.splice(0, fields[0].startsWith('R') ? 3 : 2).slice(1);
    const patch = git(state, 'diff', '-M', '-U3', base, commit, '--', ...paths);
    const range = (start, length = 1) => [Number(start), Number(start) + Number(length) - 1];
    const headers = [...patch.matchAll(/^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/gm)];
    files.set(
      paths.at(-1),
      headers.map(([, a, b, c, d]) => ({ LEFT: range(a, b), RIGHT: range(c, d) })),
    );
  }
  return files;
}

export function checkPlace(files, { path, line, side = 'RIGHT', start_line, start_side, position }) {
  if (position !== undefined) throw invalid('position is deprecated');
  if (!files.has(path)) throw invalid('Path could not be resolved');
  const hunkOf = (at, on) => files.get(path).find((hunk) => hunk[on]?.[0] <= at && at <= hunk[on][1]);
  if (!hunkOf(line, side)) throw invalid('Line could not be resolved');
  if (start_line === undefined) return;
  if (start_side === side && start_line >= line) throw invalid('Start line must precede the end line');
  if (hunkOf(start_line, start_side) !== hunkOf(line, side)) {
    throw invalid('Start line must be part of the same hunk as the line');
  }
}

export function page({ url }, items) {
  const size = Math.min(100, Number(url.searchParams.get('per_page') ?? 30));
  const number = Number(url.searchParams.get('page') ?? 1);
  const link = (to, rel) => {
    const next = new URL(url);
    next.searchParams.set('page', to);
    return `<${next}>; rel="${rel}"`;
  };
  const last = Math.ceil(items.length / size);
  const headers = number < last ? { link: `${link(number + 1, 'next')}, ${link(last, 'last')}` } : {};
  return { status: 200, headers, body: items.slice((number - 1) * size, number * size) };
}
