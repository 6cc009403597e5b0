import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Location } from './locate.ts';

// For hooks, which cannot afford to start git.

function pointer(file: string, prefix: string): string | undefined {
  const text = existsSync(file) ? readFileSync(file, 'utf8').trim() : '';
  return text.startsWith(`ref: ${prefix}`) ? text.slice(`ref: ${prefix}`.length) : undefined;
}

export function checkedOutBranch({ gitDir }: Location): string | undefined {
  return pointer(join(gitDir, 'HEAD'), 'refs/heads/');
}

export function remoteDefault({ commonDir }: Location, remote: string): string | undefined {
  return /^[\w.-]+$/.test(remote)
    ? pointer(join(commonDir, 'refs', 'remotes', remote, 'HEAD'), `refs/remotes/${remote}/`)
    : undefined;
}

export function hasBranch({ commonDir }: Location, name: string): boolean {
  const packed = join(commonDir, 'packed-refs');
  return (
    existsSync(join(commonDir, 'refs', 'heads', name)) ||
    (existsSync(packed) && readFileSync(packed, 'utf8').includes(` refs/heads/${name}\n`))
  );
}
