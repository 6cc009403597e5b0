export interface Version {
  tag: string;
  /** What the tag has before the version, such as "v" or "shop@". */
  prefix: string;
  text: string;
  core: string[];
  pre: string[];
}

const NUMBER = '(?:0|[1-9]\\d*)';
const PART = `(?:${NUMBER}|\\d*[A-Za-z-][A-Za-z\\d-]*)`;
const TAG = new RegExp(
  `^(|.*?[^\\d.])((${NUMBER}\\.${NUMBER}\\.${NUMBER})(?:-(${PART}(?:\\.${PART})*))?(?:\\+[A-Za-z\\d-]+(?:\\.[A-Za-z\\d-]+)*)?)$`,
);

/** A semantic version with any prefix. */
export function parseVersion(tag: string): Version | undefined {
  const [, prefix = '', text, core = '', pre] = TAG.exec(tag) ?? [];
  return text === undefined ? undefined : { tag, prefix, text, core: core.split('.'), pre: pre?.split('.') ?? [] };
}

/** By semantic versioning's precedence, in which build metadata does not count. */
export function compareVersions(a: Version, b: Version): number {
  const stable = Number(a.pre.length === 0) - Number(b.pre.length === 0);
  return compareParts(a.core, b.core) || stable || compareParts(a.pre, b.pre);
}

function compareParts(a: string[], b: string[]): number {
  for (const [at, left] of a.entries()) {
    const right = b[at];
    if (right === undefined) break;
    if (left === right) continue;
    const [leftNumber, rightNumber] = [/^\d+$/.test(left), /^\d+$/.test(right)];
    if (leftNumber !== rightNumber) return leftNumber ? -1 : 1;
    // With no leading zeros, the longer number is the larger.
    return (leftNumber && left.length - right.length) || (left < right ? -1 : 1);
  }
  return a.length - b.length;
}
