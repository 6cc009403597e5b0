import type { Request } from '../engine/workflow.ts';
import { maskSecrets } from '../text/secrets.ts';

/** A request's words in a form that may be stored, by which a run knows the same request again. */
export function typedText({ words, paths }: Request): string {
  return maskSecrets([...words, ...paths].join(' ').trim());
}
