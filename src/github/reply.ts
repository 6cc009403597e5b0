import { clip } from '../text/clip.ts';
import { oneLine } from '../text/printable.ts';

export interface Reply {
  status: number;
  /** By lower-case name. */
  headers: Map<string, string>;
  /** Null when empty, and undefined when it is not JSON: cut short, or a proxy's page. */
  body: unknown;
}

/** GitHub's `errors` holds strings or objects. */
type Fault = string | { type?: string; message?: string; field?: string; code?: string };

/** Reads the output of `gh api -i`. Null when no answer came. */
export function parseReply(output: string): Reply | null {
  const status = /^HTTP\/[\d.]+ (\d{3})/.exec(output)?.[1];
  if (status === undefined) return null;
  const gap = /\r?\n\r?\n/.exec(output);
  const headers = new Map<string, string>();
  for (const [, name = '', value = ''] of output.slice(0, gap?.index).matchAll(/^([\w-]+): *(.*)$/gm)) {
    headers.set(name.toLowerCase(), value.trim());
  }
  const text = gap ? output.slice(gap.index + gap[0].length).trim() : '';
  return { status: Number(status), headers, body: text === '' ? null : parseJson(text) };
}

/** Whether a `gh` that gave no reply ended for want of a login. */
export function isLoggedOut(status: number | null, stderr: string): boolean {
  return status === 4 || /gh auth login|GH_(ENTERPRISE_)?TOKEN/.test(stderr);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function faultsOf({ body }: Reply): Exclude<Fault, string>[] {
  const errors = (body as { errors?: Fault[] } | null | undefined)?.errors;
  return Array.isArray(errors) ? errors.map((fault) => (typeof fault === 'string' ? { message: fault } : fault)) : [];
}

/** GitHub's own words for a failure, on one line. */
export function complaintOf(reply: Reply): string {
  const headline = (reply.body as { message?: string } | null | undefined)?.message;
  const details = faultsOf(reply).map(({ message, field, code }) => message ?? [field, code].join(' '));
  const words = oneLine([headline, ...details].filter(Boolean).join(': '));
  return clip(words, 400).replace(/\.$/, '') || `HTTP ${reply.status}`;
}

export function isRateLimited(reply: Reply): boolean {
  const { status, headers } = reply;
  if (status === 429 || faultsOf(reply).some(({ type }) => type?.startsWith('RATE_LIMIT'))) return true;
  // A 403 is also how GitHub refuses a token that lacks a permission.
  return (
    status === 403 &&
    (headers.has('retry-after') || quotaOf(reply)?.remaining === 0 || /rate limit|abuse/i.test(complaintOf(reply)))
  );
}

export interface Quota {
  remaining: number;
  /** On this machine's clock. */
  resetsAt: number;
}

export function quotaOf({ headers }: Reply): Quota | null {
  const remaining = Number(headers.get('x-ratelimit-remaining'));
  const reset = Number(headers.get('x-ratelimit-reset')) * 1000;
  if (Number.isNaN(remaining + reset)) return null;
  // Measured from GitHub's own date, since the two clocks may differ.
  const theirNow = Date.parse(headers.get('date') ?? '') || Date.now();
  return { remaining, resetsAt: Date.now() + reset - theirNow };
}

/** The wait in milliseconds that a rate-limited reply asks for, if it names one. */
export function waitAskedBy(reply: Reply): number | null {
  const seconds = Number(reply.headers.get('retry-after'));
  if (seconds >= 0) return seconds * 1000;
  const quota = quotaOf(reply);
  return quota?.remaining === 0 ? quota.resetsAt - Date.now() + 1000 : null;
}
