import { MusterError } from '../errors.ts';
import { clip } from '../text/clip.ts';
import { maskSecrets } from '../text/secrets.ts';
import { wrap } from '../text/wrap.ts';
import type { Repository } from './repository.ts';

const WIDTH = 72;
const MOST_PREFIX = 36;
const HISTORY = 50;
const CONVENTIONAL = /^(?:feat|fix|refactor|docs|chore|test|perf|build|ci|style|revert)(?:\(([^()]+)\))?!?: +/i;
const AREA = /^([\w./-]+): +/;
const TICKET = /^([[(]?)([A-Z][A-Z0-9]+)-\d+([\])]?:? +(?:- )?)/;
const GENERATED = /^(Merge |Revert "|fixup! |squash! |amend! )/;
const CONTAINER = /^(src|lib|libs|app|apps|packages|crates|pkg|internal|cmd|source)$/;
const TRAILER = /^(?:[a-z][\w-]*-(?:by|to|id|on|with)|cc|bcc|breaking[ -]change|skip-checks) *:/i;
const PATCH_START = /^\s*(---|diff -|Index: )/;
const CLOSING =
  /\b(?:clos(?:e[sd]?|ing)|fix(?:e[sd]|ing)?|resolv(?:e[sd]?|ing)|implement(?:s|ed|ing)?)[\s:]*(?=(?:issues? +)?(?:(?:[\w.-]+\/[\w./-]+)?#\d|GH-\d|https?:\/\/\S+\/(?:issues|pull)\/\d))/gi;
const SKIP_CI = /\[(?:(?:skip|no)[ -](?:ci|actions)|(?:ci|actions)[ -]skip)\]/gi;

export interface CommitWords {
  kind: 'fix' | 'feat' | 'refactor' | 'docs' | 'chore';
  subject: string;
  body?: string;
}

interface Change extends CommitWords {
  paths?: readonly string[];
}

interface Past {
  subject: string;
  signedOff: boolean;
  paths: string[];
}

/** A message in the style of the repository's recent commits, from text that is not trusted. */
export function commitMessage(repo: Repository, { kind, subject, body = '', paths = [] }: Change): string {
  const history = recentCommits(repo);
  const subjects = history.map((past) => past.subject);
  const bare = history.map((past) => ({ ...past, subject: past.subject.replace(TICKET, '') }));
  const ticket = ticketPrefix(repo, subjects);
  const prefix = ticket + kindPrefix(bare, kind, paths, MOST_PREFIX - ticket.length);
  const words = bare.map((past) => past.subject.replace(CONVENTIONAL, '').replace(AREA, ''));

  let text = harmless(subject).replace(/\s+/g, ' ').trim().replace(CONVENTIONAL, '').replace(/\.+$/, '');
  if (ticket) text = text.replace(TICKET, '');
  if (text === '') throw new MusterError('The commit has no subject: say in a few words what changed.');
  // "fix: #12" would close that issue.
  if (`${prefix}${text}`.search(CLOSING) >= 0) text = `see ${text}`;
  const lower = most(words, (each) => /^\p{Ll}/u.test(each));
  // Only a plain word changes case: "parseUrl" and "SQL" are names.
  text = text.replace(/^\p{L}\p{Ll}*(?=[ ,]|$)/u, (word) =>
    lower ? word.toLowerCase() : word.charAt(0).toUpperCase() + word.slice(1),
  );
  const period = most(words, (each) => each.endsWith('.')) ? '.' : '';
  const room = WIDTH - prefix.length - period.length;
  const isCut = text.length > room;
  const parts = [
    prefix + (isCut ? clip(text, room) : text + period),
    isCut ? wrapBody(text) : '',
    wrapBody(harmless(body)),
    most(history, (past) => past.signedOff) ? signOff(repo) : '',
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

function most<T>(items: readonly T[], test: (item: T) => boolean): boolean {
  return items.filter(test).length * 2 > items.length;
}

/** Bots have a style of their own, so they do not count. */
function recentCommits(repo: Repository): Past[] {
  const format = '--format=%x00%an%n%s%n%(trailers:key=Signed-off-by,separator=%x2C,unfold)';
  const options = [
    '--no-merges',
    '--no-show-signature',
    '--no-notes',
    '--no-renames',
    '--no-color',
    '--encoding=UTF-8',
  ];
  const log = repo.tryGit(['log', `--max-count=${HISTORY}`, ...options, '--name-only', format, 'HEAD', '--']) ?? '';
  return log.split('\0').flatMap((record) => {
    const [author = '', subject = '', signers = '', ...paths] = record.split('\n');
    if (subject === '' || author.endsWith('[bot]') || GENERATED.test(subject)) return [];
    return [{ subject, signedOff: signers !== '', paths: paths.filter(Boolean) }];
  });
}

function ticketPrefix(repo: Repository, subjects: readonly string[]): string {
  if (!most(subjects, (subject) => TICKET.test(subject))) return '';
  const used = subjects.map((subject) => TICKET.exec(subject)).filter((match) => match !== null);
  // In lower case, "release-2" looks like a ticket too, so the project must be one that history knows.
  const ticket = [...(repo.currentBranch() ?? '').matchAll(/(?<![a-z0-9])([a-z][a-z0-9]{1,11})-\d{1,9}\b/gi)].find(
    ([, project = '']) => project === project.toUpperCase() || used.some((match) => match[2] === project.toUpperCase()),
  );
  const [, open = '', , close = ' '] = used[0] ?? [];
  return ticket ? `${open}${ticket[0].toUpperCase()}${close.replace(/ +/g, ' ')}` : '';
}

function kindPrefix(history: readonly Past[], kind: string, paths: readonly string[], room: number): string {
  const conventional = history.filter(({ subject }) => CONVENTIONAL.test(subject));
  if (conventional.length * 2 > history.length) {
    const scoped = most(conventional, ({ subject }) => CONVENTIONAL.exec(subject)?.[1] !== undefined);
    const scope = scoped ? areaOf(conventional, CONVENTIONAL, paths) : undefined;
    return scope && `${kind}(${scope}): `.length <= room ? `${kind}(${scope}): ` : `${kind}: `;
  }
  const area = most(history, ({ subject }) => AREA.test(subject)) ? areaOf(history, AREA, paths) : undefined;
  return area && `${area}: `.length <= room ? `${area}: ` : '';
}

/** The name that history gave these files, or else one that their paths share. */
function areaOf(history: readonly Past[], pattern: RegExp, paths: readonly string[]): string | undefined {
  const named = history.flatMap((past) => {
    const area = pattern.exec(past.subject)?.[1];
    return area ? [{ area, paths: past.paths }] : [];
  });
  const [first = [], ...others] = paths.map((path) => path.replace(/(?<=[^/])\.[^/]*$/, '').split('/'));
  const shared = first.filter((part) => others.every((other) => other.includes(part)));
  const [closest] = named
    .filter((past) => paths.length > 0 && paths.every((path) => past.paths.includes(path)))
    .sort((a, b) => a.paths.length - b.paths.length);
  const area =
    shared.findLast((part) => named.some((past) => past.area === part)) ??
    closest?.area ??
    shared.find((part) => !CONTAINER.test(part));
  return area && /^[\w@./, -]+$/.test(area) ? area : undefined;
}

/** Without what a terminal, git, a forge or a CI service would act on. */
function harmless(text: string): string {
  const plain = text
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replaceAll('\t', ' ')
    .replace(/\p{Cc}\[[\d;]+[A-Za-z]/gu, (sequence) => (sequence.startsWith('\x1b') ? '' : sequence))
    .replace(/(?!\n)[\p{Cc}\p{Cf}]/gu, '');
  return maskSecrets(plain)
    .replace(SKIP_CI, (mark) => `(${mark.slice(1, -1)})`)
    .replace(/^(\s*(?:fixup|squash|amend))!/, '$1')
    .replace(CLOSING, 'see ');
}

function wrapBody(text: string): string {
  const kept = text.split('\n').filter((line) => !TRAILER.test(line.trim()) && !PATCH_START.test(line));
  // Dropping a line can bring a closing keyword and an issue together.
  const lines = kept
    .join('\n')
    .replace(CLOSING, 'see ')
    .split('\n')
    .flatMap((line) => {
      const [bullet = ''] = /^(?:[-*]|\d{1,3}\.) /.exec(line.trim()) ?? [];
      const pieces = wrap(line.trim().slice(bullet.length), WIDTH - bullet.length - 1);
      if (pieces.length === 0) return [''];
      return pieces.map((piece, index) => (index === 0 ? bullet : ' '.repeat(bullet.length)) + piece);
    });
  // Git takes any "Word: text" at the start of a line for a trailer, and wrapping can put one there.
  const defused = lines.map((line) => line.replace(/^([\w-]+|BREAKING CHANGE) *:(?!\/\/)/, '$1 -'));
  return defused
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

function signOff(repo: Repository): string {
  const identity = repo.tryGit(['var', 'GIT_COMMITTER_IDENT']);
  return identity ? `Signed-off-by: ${identity.slice(0, identity.lastIndexOf('>') + 1)}` : '';
}
