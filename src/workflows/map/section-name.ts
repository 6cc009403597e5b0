import { posix } from 'node:path';
import { listSome } from '../../text/count.ts';

/** The folder that the paths share, and the first things in it: "src/pay: refund, ledger and 3 more". */
export function sectionName(paths: readonly string[]): string {
  const [first = '', ...rest] = paths;
  if (rest.length === 0) return first;
  const shared = first.split('/').slice(0, -1);
  while (shared.length > 0 && !rest.every((path) => path.startsWith(`${shared.join('/')}/`))) shared.pop();
  const inside = paths.map((path) => {
    const [name = '', ...deeper] = path.split('/').slice(shared.length);
    return deeper.length > 0 ? `${name}/` : posix.parse(name).name.replace(/\.(test|spec)$/, '');
  });
  return [shared.join('/'), listSome([...new Set(inside)], 3)].filter(Boolean).join(': ');
}

/** A name that is not yet taken, in any letter case. It is taken afterwards. */
export function claimName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${wanted} (${copy})`;
  taken.add(name.toLowerCase());
  return name;
}
