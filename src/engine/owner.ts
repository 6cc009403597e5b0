import { readFileSync } from 'node:fs';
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

export function sessionOwner(session: string): string {
  return `session:${session}`;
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

/** The note that names the process which drives a run from a terminal. */
export function driverKey(run: string): string {
  return `driver:${run}`;
}
