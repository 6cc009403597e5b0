import { posix } from 'node:path';
import { didYouMean } from '../../text/nearest.ts';
import type { Checkout } from './checkout.ts';
import { isHypothetical, type Mention } from './mentions.ts';

/** Null where the names cannot all be known. Prose seldom says which folder it means, so any manifest will do. */
export interface Scripts {
  npm: Set<string> | null;
  make: Set<string> | null;
}

const NAME = /^[A-Za-z][\w:./-]*(?<![:.])$/;
const VALUED = /^(-[CfFwjI]|--(prefix|workspace|filter|dir|cwd|directory|file))$/;

export function scriptsOf(checkout: Checkout): Scripts {
  const gather = (pattern: RegExp, names: (text: string, path: string) => string[] | null): Set<string> | null => {
    try {
      const paths = checkout.files.filter((path) => pattern.test(path) && checkout.real(path) !== null);
      const lists = paths.map((path) => names(checkout.read(path), path));
      return lists.length === 0 || lists.includes(null) ? null : new Set(lists.flatMap((list) => list ?? []));
    } catch {
      // A manifest that cannot be read may define anything.
      return null;
    }
  };
  return {
    npm: gather(/(^|\/)package\.json$/, (text) => Object.keys(JSON.parse(text).scripts ?? {})),
    make: gather(/(^|\/)(GNUmakefile|[Mm]akefile)$|\.mk$/, (text, path) => targetsOf(checkout, text, path)),
  };
}

function targetsOf(checkout: Checkout, text: string, path: string): string[] | null {
  const joined = text.replaceAll('\\\n', ' ');
  const included = [...joined.matchAll(/^[-s]?include +(.+)/gm)].flatMap(([, names = '']) => names.trim().split(/\s+/));
  const isSeen = (name: string): boolean =>
    /\.env\b/.test(name) || (name.endsWith('.mk') && checkout.files.includes(posix.join(posix.dirname(path), name)));
  if (!included.every(isSeen) || /^\$\((eval|foreach)|^\.DEFAULT *:/m.test(joined)) return null;
  return [...joined.matchAll(/^([^\s#=:][^#=:\n]*)::?(?![:=])/gm)].flatMap(([, names = '']) =>
    names.trim().split(/\s+/),
  );
}

/** A sentence for each package script or make target that a command names and nothing defines. */
export function missingScripts({ npm, make }: Scripts, mention: Mention): string[] {
  if (isHypothetical(mention)) return [];
  const line = mention.text.replace(/^\$ +|(^|\s)#.*|"[^"]*"|'[^']*'/g, (cut) => (/^["']/.test(cut) ? '""' : ''));
  return line.split(/&&|[;|]/).flatMap((command) => {
    const [program = '', ...args] = command.replace(/^\s*(\w+=\S*\s+)*/, '').split(/\s+/);
    const words = args.filter((arg, at) => arg && !/^-|=/.test(arg) && !VALUED.test(args[at - 1] ?? ''));
    if (program === 'make') {
      const [target = ''] = words;
      if (!make || !NAME.test(target) || target === 'sure' || [...make].some((rule) => builds(rule, target))) return [];
      return [`No Makefile has the target \`${target}\`.${didYouMean(target, make)}`];
    }
    const script = scriptIn(program, words) ?? '';
    if (!npm || !NAME.test(script) || npm.has(script) || args.includes('--if-present')) return [];
    return [`No package.json has the script \`${script}\`.${didYouMean(script, npm)}`];
  });
}

function scriptIn(program: string, [first, second]: string[]): string | undefined {
  if (!/^(npm|pnpm|yarn|bun)$/.test(program)) return undefined;
  const runs = first === 'run' || first === 'run-script';
  const name = runs ? second : first;
  if (program === 'npm') return runs || name === 'test' ? name : undefined;
  if (program === 'pnpm' && runs) return name;
  // The others also run files and installed programs, whose names have no colon.
  return name?.includes(':') || (name === 'test' && program !== 'bun') ? name : undefined;
}

/** A pattern or a variable in a rule's name may stand for anything. */
function builds(rule: string, target: string): boolean {
  const parts = rule.split(/%|\$[({].*[)}]|\$.*/);
  return parts.length === 1
    ? rule === target
    : target.startsWith(parts[0] ?? '') && target.endsWith(parts.at(-1) ?? '');
}
