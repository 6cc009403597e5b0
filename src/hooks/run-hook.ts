import { readFileSync, writeSync } from 'node:fs';
import { codeOf } from '../errors.ts';
import { pause } from '../store/pause.ts';
import { reportFailure } from './failure.ts';
import { HookCall } from './hook-call.ts';
import type { HookInput, HookOutput } from './protocol.ts';

export type Hook = (call: HookCall) => HookOutput | undefined;

/** A hook's own failure lets the action through. */
export function runHook(name: string, hook: Hook): void {
  const input = readInput();
  if (!input) return;
  const call = new HookCall(input);
  let output: HookOutput | undefined;
  try {
    output = hook(call);
  } catch (error) {
    call.failures.push(error);
  }
  const told = call.failures.flatMap((failure) => reportFailure(name, call, failure) ?? []);
  if (told.length > 0)
    output = { ...output, systemMessage: [output?.systemMessage, ...told].filter(Boolean).join('\n') };
  if (output) write(`${JSON.stringify(output)}\n`);
}

function readInput(): HookInput | undefined {
  try {
    const input = JSON.parse(readFileSync(0, 'utf8'));
    if (typeof input !== 'object' || input === null) return undefined;
    return {
      ...input,
      session_id: String(input.session_id ?? ''),
      cwd: typeof input.cwd === 'string' ? input.cwd : process.cwd(),
    };
  } catch {
    return undefined;
  }
}

/** Not through `process.stdout`, which takes milliseconds to set up. */
function write(text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(1, bytes, done);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') return;
      pause(1);
    }
  }
}
