import { join } from 'node:path';
import { z } from 'zod';
import type { PlannedJob } from './matrix-plan.ts';

const usage = z.object({ inputTokens: z.number(), outputTokens: z.number(), costUsd: z.number() });

/** What a slice says of a job beside its report. */
export const sliceNote = z.object({ failure: z.string().nullable(), usage: usage.nullable() });
export type SliceNote = z.output<typeof sliceNote>;

export function notePath(folder: string, { report }: PlannedJob): string {
  return join(folder, report.replace(/\.txt$/, '.json'));
}
