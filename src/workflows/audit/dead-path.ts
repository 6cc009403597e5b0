import { posix } from 'node:path';
import type { Checkout } from './checkout.ts';
import { isHypothetical, type Mention } from './mentions.ts';
import type { InstructionFile } from './problem.ts';

const PLAIN_PATH = /^[\p{L}\p{N}_.][\p{L}\p{N}_.@+/-]*$/u;
const PLACEHOLDER =
  /\.\.\.|(^|\/)path\/to\/|(^|[/_.-])(foo|bar|baz|xxx+|xyz|yyyy|nnn+|your|my|some|name)([/_.-]|$)|(^|\/)[xy](\.|$)/i;
const NAMED_PLACEHOLDER = /(^|\/)(My|Your|Some)[A-Z]|[a-z]Name([/.]|$)/;
const EXTENSION = /[^/.]\.[a-z][a-z\d]{0,7}$/;

/** Why a link or a piece of inline code leads nowhere. Nothing where it does lead somewhere, or may not be a path. */
export function deadPath(checkout: Checkout, file: InstructionFile, mention: Mention): string | undefined {
  const isLink = mention.kind === 'link';
  const written = isLink ? decoded(mention.text.replace(/[#?].*/, '')) : mention.text.replace(/(:\d+|#L\d+|::).*/, '');
  const shape = isLink ? written.replaceAll(' ', '_') : written;
  if (!PLAIN_PATH.test(shape) || PLACEHOLDER.test(written) || NAMED_PLACEHOLDER.test(written)) return undefined;
  // What git's own folder holds differs from clone to clone.
  if (/(^|\/)\.git\//.test(written)) return undefined;
  if (!written.includes('/') && !EXTENSION.test(written)) return undefined;

  const folder = posix.dirname(file.path);
  const bases = [...new Set([folder, folder.replace(/(^|\/)\.claude(\/.*)?$/, '') || '.', '.'])];
  const places = bases.map((base) => posix.join(base, written).replace(/\/$/, ''));
  if (places.some((path) => checkout.has(path)) || places[0]?.startsWith('..')) return undefined;
  const tail = posix.normalize(written).replace(/^(\.\.\/)+|\/$/g, '');

  if (!isLink) {
    // Prose gives paths from wherever its reader is taken to be, and TypeScript imports a .ts file as .js.
    if (checkout.hasSomewhere(tail) || checkout.hasSomewhere(tail.replace(/\.js$/, '.ts'))) return undefined;
    if (isHypothetical(mention)) return undefined;
  }
  // A slash is not enough: branches, media types and routes have them too.
  const [top = '', ...rest] = tail.split('/');
  const rooted = rest.length > 0 && bases.some((base) => checkout.has(posix.join(base, top)));
  const plainly = isLink || (rooted && (EXTENSION.test(written) || written.endsWith('/')));
  if (!((plainly && !file.generic) || checkout.once(tail))) return undefined;
  if (checkout.ignores(places.filter((path) => !path.startsWith('..')))) return undefined;

  const namesakes = checkout.files.filter((path) => posix.basename(path) === posix.basename(tail));
  return `\`${written}\` does not exist.${namesakes.length === 1 ? ` Did you mean \`${namesakes[0]}\`?` : ''}`;
}

function decoded(target: string): string {
  try {
    return decodeURI(target);
  } catch {
    return target;
  }
}
