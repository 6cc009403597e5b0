import { fileRole } from '../../context/file-role.ts';
import type { ChangedFile } from '../../git/changed-file.ts';

const MOST_FILES = 3;
const AUTH_WORD = /^(o?auth[nz]?|auth(enticat|ori[sz])\w+|login|passwords?|permissions?|credentials?|jwt|acl|rbac)$/i;
/** A function or class that other modules can use, as far as the parenthesis that ends its parameters. */
const PUBLIC_DECLARATION =
  /^\s*(?:export (?:default )?(?:async )?(?:function|class)\b|pub (?:async )?fn |public [^=(]*(?=\()|func (?:\([^)]*\) )?[A-Z]|def [a-z])[^){]*/;

export function isAuthCode(path: string): boolean {
  return fileRole(path) === 'code' && path.split(/[/._-]|(?<=[a-z])(?=[A-Z])/).some((word) => AUTH_WORD.test(word));
}

/** Why a change must be a careful fix, where its diff shows that. Shared state and core logic are left to judgement. */
export function needsCare(change: readonly ChangedFile[]): string | undefined {
  const code = change.filter(({ path }) => fileRole(path) === 'code');
  if (code.length > MOST_FILES) return `it changes more than ${MOST_FILES} files of code`;
  const auth = code.find(({ path }) => isAuthCode(path));
  if (auth) return `${auth.path} deals with authentication or authorisation`;
  const api = code.find((file) => declared(file, '-').some((before) => !declared(file, '+').includes(before)));
  return api && `it changes a public declaration in ${api.path}`;
}

function declared({ hunks }: ChangedFile, sign: '+' | '-'): string[] {
  return hunks
    .flatMap(({ lines }) => lines.filter((line) => line.startsWith(sign)))
    .flatMap((line) => PUBLIC_DECLARATION.exec(line.slice(1))?.[0].replace(/\s/g, '') ?? []);
}
