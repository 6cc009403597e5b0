import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Flag } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { FAIL_LEVELS, failLevelNamed, reaches } from '../findings/fail-level.ts';
import { type Format, formatNamed, type RunReport, renderFormat } from '../report/formats.ts';
import { isIncomplete } from '../workflows/review/standing.ts';
import type { Call } from './call.ts';

/** What makes a review a check in CI. */
export const CHECK_FLAGS: Flag[] = [
  { usage: '--fail-on <level>', help: `exit 1 from this severity: ${FAIL_LEVELS.join(', ')}` },
  { usage: '--write <format=file>', help: 'also write the review to a file, as sarif=out.sarif', repeatable: true },
];

/** The format that was asked for. None means text for a person. */
export function formatOf(call: Call): Format | undefined {
  const text = call.flag('format');
  const format = text === undefined ? undefined : formatNamed(text);
  if (!call.json) return format;
  if (format && format !== 'json') throw new MusterError(`--json and --format ${format} disagree. Give one of them.`);
  return 'json';
}

export function filesToWrite(call: Call): { format: Format; file: string }[] {
  return call.list('write').map((each) => {
    const [, format, name] = /^([^=]+)=(.+)$/s.exec(each) ?? [];
    if (!format || !name)
      throw new MusterError(`--write takes a format and a file, as sarif=out.sarif, not "${each}".`);
    const file = resolve(call.request.cwd, name);
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
      throw new MusterError(`--write: ${file} is a folder. Name a file.`);
    }
    return { format: formatNamed(format, '--write'), file };
  });
}

/** Refuses a slip in these flags now, not after the agents have been paid for. */
export function checkOutputFlags(call: Call): void {
  formatOf(call);
  filesToWrite(call);
  failLevelNamed(call.flag('failOn') ?? 'never');
}

/** Obeys `--write`, and gives the exit status that `--fail-on` asks for, if it was given. */
export function concludeCheck(call: Call, report: RunReport, isWhole: boolean): number | undefined {
  for (const { format, file } of filesToWrite(call)) {
    mkdirSync(dirname(file), { recursive: true });
    // In place, since it may be a file that the CI system has made and holds open.
    writeFileSync(file, `${renderFormat(report, format).trimEnd()}\n`);
  }
  const named = call.flag('failOn');
  if (named === undefined) return undefined;
  const level = failLevelNamed(named);
  const fails = report.reviews.some(
    ({ result }) => isIncomplete(result) || result.findings.some((each) => reaches(each, level)),
  );
  return Number(level !== 'never' && (fails || !isWhole));
}
