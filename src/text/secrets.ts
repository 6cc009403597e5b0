/** Stands where the rest of a secret was. */
export const MASK = '…[masked]';

export interface Secret {
  start: number;
  end: number;
  /** Such as "GitHub token". */
  name: string;
  /** `format` is certain. The others are guesses from a value's surroundings; `bare` has no quotation marks. */
  evidence: 'format' | 'url' | 'quoted' | 'bare';
}

// Every repeat is bounded, so that no line can make a pattern slow.
const FORMATS: [name: string, pattern: RegExp][] = [
  ['AWS access key', /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/g],
  ['GitHub token', /\b(?:gh[pousr]_[A-Za-z0-9]{36,255}|github_pat_\w{50,255})/g],
  ['GitLab token', /\bgl(?:pat|rt|dt)-[\w-]{20,255}/g],
  ['Slack token', /\b(?:xox[abeprs]|xapp)-\d[A-Za-z0-9-]{20,255}/g],
  ['Slack webhook', /(?<=hooks\.slack\.com\/services\/)T\w{6,14}\/B\w{6,14}\/\w{20,40}/g],
  ['Stripe key', /\b(?:[sr]k_live|whsec)_[A-Za-z0-9]{20,255}/g],
  ['Anthropic key', /\bsk-ant-[a-z]{2,8}\d\d-[\w-]{30,255}/g],
  ['OpenAI key', /\bsk-(?:(?:proj|svcacct|admin)-[\w-]{40,255}|[A-Za-z0-9]{48}\b)/g],
  ['Google API key', /\bAIza[\w-]{35}(?![\w+/=-])/g],
  ['Google OAuth secret', /\bGOCSPX-[\w-]{28}/g],
  ['npm token', /\bnpm_[A-Za-z0-9]{36}\b/g],
  ['PyPI token', /\bpypi-AgE[\w-]{50,1000}/g],
  ['Hugging Face token', /\bhf_[A-Za-z0-9]{34}\b/g],
  ['SendGrid key', /\bSG\.[\w-]{22}\.[\w-]{43}/g],
  ['DigitalOcean token', /\bdo[por]_v1_[a-f0-9]{64}/g],
  ['Shopify token', /\bshp(?:at|ca|pa|ss)_[a-f0-9]{32}/g],
  ['Azure storage key', /(?<=AccountKey=)(?!Eby8vdM02x)[A-Za-z0-9+/]{86}==/g], // Not the emulator's published key.
];

const KEY_HEADER = /-----BEGIN [A-Z0-9 ]{0,20}PRIVATE KEY(?: BLOCK)?-----/g;
const KEY_LINE = /(?<![A-Za-z0-9+/])[A-Za-z0-9+/]{40}[A-Za-z0-9+/=]*/;
const URL_PASSWORD = /:\/\/[^\s:/@'"]{0,64}:([^\s/@'"]{6,128})@([\w.-]{1,255})/dg;
const ASSIGNED =
  /(?:passw(?:or)?d|passphrase|secret|token|(?:api|access|secret|private|signing|encryption)[_-]?key)["']?\]?(?: ?: ?&?(?:string|str))?[ \t]{0,20}(?::=|=>|[:=])[ \t]{0,20}(?:["'`]([^\s"'`]{8,2000})["'`]|([^\s"'`(),;]{8,2000})(?=[ \t]*(?:#|\r?$)))/dgim;
const BEARER = /\bBearer ([\w.~+/=-]{24,2000})/dg;
/** One pass that spares most texts a pass for each format. What stands before a value is found faster as plain text. */
const ANY_FORMAT = new RegExp(
  [...FORMATS.map(([, pattern]) => pattern), KEY_HEADER]
    .map(({ source }) => source.replace(/^\\b/, '').replace(/^\(\?<=/, '(?:'))
    .join('|'),
);
const PLACEHOLDER = /example|sample|placeholder|dummy|redacted|change[_-]?me|your[_-]|x{6}|(.)\1{7}/i;
const NOT_A_PASSWORD =
  /test|fake|mock|passw|secret|token|^[$%<[@./~]|\$[{(]|[{}<>*\\…]|%[sdv(]|:\/\/|^[a-z_]\w*(?:\.[a-z_]\w*)+$|^(?:[a-z]+\d{0,3}[_:/.-])+[a-z\d]+$/i;

/** A quick test. Where it says no, `findSecrets` finds nothing, with or without a diff's marks before the lines. */
export function mayHoldSecret(text: string): boolean {
  return [ANY_FORMAT, URL_PASSWORD, ASSIGNED, BEARER].some((pattern) => text.search(pattern) >= 0);
}

/** The secrets in a text, in order and never overlapping. A private key yields one for each line of its body. */
export function findSecrets(text: string): Secret[] {
  const found = ANY_FORMAT.test(text) ? [...privateKeys(text), ...knownFormats(text)] : [];
  const guess = (match: RegExpMatchArray, group: number, name: string, evidence: Secret['evidence']): void => {
    const [start, end] = match.indices?.[group] ?? [0, 0];
    if (looksReal(text.slice(start, end))) found.push({ start, end, name, evidence });
  };
  for (const match of text.matchAll(URL_PASSWORD)) {
    const harmless = /^(?:localhost|127\.|0\.0\.|host)|\bexample\b|\.(?:test|invalid)$/.test(match[2] ?? '');
    if (!harmless) guess(match, 1, 'password in a URL', 'url');
  }
  for (const match of text.matchAll(ASSIGNED))
    guess(match, match[1] ? 1 : 2, 'credential', match[1] ? 'quoted' : 'bare');
  for (const match of text.matchAll(BEARER)) guess(match, 1, 'bearer token', 'quoted');

  const distinct: Secret[] = [];
  for (const secret of found.sort((a, b) => a.start - b.start)) {
    const last = distinct.at(-1);
    if (!last || last.end <= secret.start) distinct.push(secret);
    else {
      last.end = Math.max(last.end, secret.end);
      if (secret.evidence === 'format') Object.assign(last, { name: secret.name, evidence: 'format' });
    }
  }
  return distinct;
}

/** Hides every secret but for at most its first four characters. Lines keep their numbers. */
export function maskSecrets(text: string): string {
  let masked = '';
  let from = 0;
  for (const { start, end, name } of findSecrets(text)) {
    const kept = name === 'private key' ? 0 : Math.min(4, Math.floor((end - start) / 4));
    masked += text.slice(from, start + kept) + MASK;
    from = end;
  }
  return masked + text.slice(from);
}

function knownFormats(text: string): Secret[] {
  return FORMATS.flatMap(([name, pattern]) =>
    [...text.matchAll(pattern)]
      .filter(([value]) => !PLACEHOLDER.test(value))
      .map(({ 0: value, index }): Secret => ({ start: index, end: index + value.length, name, evidence: 'format' })),
  );
}

/** Words, names and templates are not secrets; letters mixed with digits may be. */
function looksReal(value: string): boolean {
  if (PLACEHOLDER.test(value) || NOT_A_PASSWORD.test(value) || /^(?:abc|123|0123)|^[sprk]k_test/i.test(value))
    return false;
  return /\d/.test(value) && /[a-z]/i.test(value) && new Set(value).size >= 6;
}

/** A header alone is only a mention. The body may be split by line breaks, escapes, quotes or diff markers. */
function privateKeys(text: string): Secret[] {
  const found: Secret[] = [];
  const add = (start: number, length: number): void => {
    found.push({ start, end: start + length, name: 'private key', evidence: 'format' });
  };
  for (const header of text.matchAll(KEY_HEADER)) {
    const bodyStart = header.index + header[0].length;
    let at = bodyStart;
    for (;;) {
      // An encrypted key has a few lines of headers before its body.
      const reach = at === bodyStart ? 200 : 60;
      const line = KEY_LINE.exec(text.slice(at, at + reach + 40));
      if (!line || text.slice(at, at + line.index).includes('-----')) break;
      if (at === bodyStart && (!/[a-z]/.test(line[0]) || !/[A-Z]/.test(line[0]) || /x{6}|example/i.test(line[0])))
        break;
      const start = at + line.index;
      const length = /^[A-Za-z0-9+/=]*/.exec(text.slice(start))?.[0].length ?? 0;
      add(start, length);
      at = start + length;
    }
    const tail = at > bodyStart ? /^([\s\S]*?)-----END/.exec(text.slice(at, at + 160))?.[1] : undefined;
    for (const run of tail?.matchAll(/[A-Za-z0-9+/=]{4,}/g) ?? []) add(at + run.index, run[0].length);
  }
  return found;
}
