import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import type { SarifRun } from './parse-sarif.ts';

/** A run's tool, for people and as a reviewer. `review --sarif` and `resolve --from` know each other's findings by it. */
export function nameTool(run: SarifRun, name?: string): { tool: string; reviewer: string } {
  const tool = clip(oneLine(name ?? run.tool.driver.name ?? ''), 60) || 'sarif';
  return { tool, reviewer: `check:${tool.toLowerCase().replace(/[^\p{L}\p{N}.]+/gu, '-')}` };
}
