import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { filesAt, readCase } from '../../eval/case-file.ts';
import { readGolden } from '../../eval/martian.ts';
import { prepareSqlite } from '../../store/build-sqlite.ts';
import { REVIEW_FLAGS } from '../../workflows/review/options.ts';
import type { Verb } from '../call.ts';
import { METHOD_FLAGS, methodOf, severityFilter } from '../eval/method.ts';
import { runCases } from '../eval/run-cases.ts';
import { runMartian } from '../eval/run-martian.ts';
import { INTERRUPTED_STATUS, interruptible } from '../interruptible.ts';

export const evalVerb: Verb = {
  name: 'eval',
  words: '<cases...>',
  description: 'measure review quality on changes whose defects are known',
  flags: [
    ...REVIEW_FLAGS.filter(({ usage }) => METHOD_FLAGS.includes(usage.slice(2).split(' ')[0] ?? '')),
    { usage: '--severity <least>', help: 'leave out findings below this severity' },
    { usage: '--no-baseline', help: 'leave out the plain prompt' },
    { usage: '--parallel <number>', help: 'how many cases run at once' },
    { usage: '--keep <folder>', help: 'work here, so that a later call resumes, or only scores again' },
    { usage: '--martian <folder>', help: "the cases are Martian's golden comments; write candidates here" },
  ],
  async run(call) {
    const { words, cwd } = call.request;
    const [kept, out] = ['keep', 'martian'].map((flag) => call.flag(flag)).map((path) => path && resolve(cwd, path));
    const files = words.flatMap((word) => filesAt(resolve(cwd, word), out ? '.json' : '.toml'));
    const [goldens, cases] = out ? [files.flatMap(readGolden), []] : [[], files.map(readCase)];
    const wanted = severityFilter(call);
    const method = methodOf(call);
    prepareSqlite(call.warn);
    const work = kept || mkdtempSync(join(tmpdir(), 'muster-eval-'));
    const hint = `Add --keep ${work} to go on from here.`;
    const status = await interruptible((signal) => {
      const trying = { work, wanted, method: { ...method, signal } };
      return out ? runMartian(call, goldens, out, trying) : runCases(call, cases, trying);
    }).catch((error) => {
      if (!kept) call.warn(hint);
      throw error;
    });
    if (status === undefined) call.warn(`Stopped. ${kept ? 'The same command goes on from here.' : hint}`);
    else if (!kept) rmSync(work, { recursive: true, force: true });
    return status ?? INTERRUPTED_STATUS;
  },
};
