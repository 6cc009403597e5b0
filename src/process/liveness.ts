import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { codeOf } from '../errors.ts';

/** On Linux, when the process began: a reused pid has another time, and a zombie has none. */
function birthOf(pid: number): string | null {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? null : (fields[19] ?? '');
  } catch {
    return '';
  }
}

export function thisProcess(): string {
  return `process:${process.pid}:${birthOf(process.pid)}`;
}

export function isProcess(owner: string | null): owner is string {
  return owner?.startsWith('process:') ?? false;
}

export function isLiveProcess(owner: string | null): boolean {
  if (!isProcess(owner)) return false;
  const [, pid, birth] = owner.split(':');
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (codeOf(error) !== 'EPERM') return false;
  }
  return birthOf(Number(pid)) === birth;
}

/** The id of a process that has this among its arguments. Only Linux can tell. */
export function processWith(argument: string): string | undefined {
  return (existsSync('/proc/self') ? readdirSync('/proc') : []).find((pid) => {
    try {
      return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').includes(argument);
    } catch {
      return false;
    }
  });
}
