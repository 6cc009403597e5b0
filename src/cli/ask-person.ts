import { createInterface } from 'node:readline/promises';
import type { AskStep } from '../engine/step.ts';
import { printable } from '../text/printable.ts';

export async function askPerson(step: AskStep, signal: AbortSignal): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Readline would take Ctrl-C for itself, and leave the agents running.
  terminal.on('SIGINT', () => process.emit('SIGINT', 'SIGINT'));
  try {
    for (;;) {
      const choices = step.options.join('/') + (step.open ? ', or your own words' : '');
      const typed = (
        await terminal.question(`${printable(step.question)} [${printable(choices)}] `, { signal })
      ).trim();
      const fitting = step.options.filter((option) => typed && option.toLowerCase().startsWith(typed.toLowerCase()));
      if (fitting.length === 1) return fitting[0] as string;
      if (step.open && typed) return typed;
    }
  } finally {
    terminal.close();
  }
}
