import { show } from '../cli/verbs/show.ts';
import type { Request } from '../engine/workflow.ts';
import type { Desk, Json } from './desk.ts';

/** `show` renders its JSON itself, straight to standard output. It is synchronous, so no message can come between. */
export async function runJson(desk: Desk, request: Partial<Request>): Promise<Json> {
  const { write } = process.stdout;
  let printed = '';
  process.stdout.write = (chunk) => {
    printed += chunk;
    return true;
  };
  const shown = desk.use(show, request);
  process.stdout.write = write;
  await shown;
  return JSON.parse(printed);
}
