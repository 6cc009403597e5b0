import { savedHtml } from '../../dashboard/html.ts';
import { MusterError } from '../../errors.ts';
import { FORMAT_FLAG } from '../../report/formats.ts';
import type { Verb } from '../call.ts';
import { CHECK_FLAGS, checkOutputFlags, formatOf } from '../output-flags.ts';
import { printRun } from '../print-run.ts';

export const show: Verb = {
  name: 'show',
  words: '[run]',
  description: "show a run's verdict and findings",
  flags: [
    { usage: '--all', help: 'with --json, include findings under confidence 60' },
    FORMAT_FLAG,
    { usage: '--html', help: 'write a review or a map as one web page' },
    ...CHECK_FLAGS,
  ],
  run(call) {
    checkOutputFlags(call);
    const run = call.runOrLatest(call.request.words[0]);
    if (!call.request.flags.html) return printRun(call, run);
    if (formatOf(call) || call.flag('failOn') || call.list('write').length > 0) {
      throw new MusterError('--html cannot be combined with --json or --format, --write or --fail-on: give only one.');
    }
    return call.write(savedHtml(call, run.id));
  },
};
