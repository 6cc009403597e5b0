import { spawnSync } from 'node:child_process';
import { MusterError } from '../errors.ts';

/** Null if tmux fails, as it does for a pane that the user has closed. */
function tmux(...args: string[]): string | null {
  const { status, stdout } = spawnSync('tmux', args, { encoding: 'utf8', timeout: 10_000 });
  return status === 0 ? stdout.trim() : null;
}

export function requireTmux(): void {
  if (tmux('-V') === null) throw new MusterError('--tmux needs tmux on the PATH. Install it, or leave the flag out.');
}

const GIVE_ID = ['-d', '-P', '-F', '#{pane_id}'];

/** A new window inside tmux, and else a new session. Gives its one pane. */
export function openWindow(name: string, command: readonly string[]): string | null {
  return process.env.TMUX
    ? tmux('new-window', ...GIVE_ID, '-n', name, ...command)
    : tmux('new-session', ...GIVE_ID, '-s', name, '-x', '200', '-y', '50', ...command);
}

/** `command` has several words, so that tmux runs it with no shell. */
export function splitPane(pane: string, side: 'beside' | 'below', command: readonly string[]): string | null {
  const opened = tmux(
    'split-window',
    ...GIVE_ID,
    '-t',
    pane,
    ...(side === 'below' ? ['-v'] : ['-h', '-f']),
    ...command,
  );
  if (opened && side === 'beside') tmux('select-layout', '-t', opened, '-E');
  return opened;
}

export function replaceCommand(pane: string, command: readonly string[]): void {
  tmux('respawn-pane', '-k', '-t', pane, ...command);
}

export function closePane(pane: string): void {
  tmux('kill-pane', '-t', pane);
}
