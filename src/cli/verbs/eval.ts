import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { stringify } from 'smol-toml';
import { loadSettledConfig, settledFiles } from '../../config/load.ts';
import { modelFor } from '../../config/models.ts';
import { configSchema } from '../../config/schema.ts';
import { CONFIG_FILE } from '../../config/settings-file.ts';
import { inParallel } from '../../engine/runner/in-parallel.ts';
import { MusterError } from '../../errors.ts';
import { type Case, filesAt, readCase } from '../../eval/case-file.ts';
import { caseRepository } from '../../eval/case-repository.ts';
import { scoredText, totalsText } from '../../eval/eval-text.ts';
import { type Golden, martianTrial, readGolden, writeCandidates } from '../../eval/martian.ts';
import { type Remark, type Scored, score, type Trial, totalOf } from '../../eval/score.ts';
import { baselineTrial, type Method, musterTrial } from '../../eval/trials.ts';
import { SEVERITIES, type Severity } from '../../findings/finding.ts';
import { locateRepository } from '../../git/locate.ts';
import { prepareSqlite } from '../../store/build-sqlite.ts';
import { count } from '../../text/count.ts';
import { REVIEW_FLAGS } from '../../workflows/review/options.ts';
import type { Call, Verb } from '../call.ts';
import { INTERRUPTED_STATUS, interruptible } from '../interruptible.ts';
import { runnersOf } from '../runners.ts';

const OWN_FLAGS = ['quick', 'deep', 'team', 'add'];

export const evalVerb: Verb = {
  name: 'eval',
  words: '<cases...>',
  description: 'measure review quality on changes whose defects are known',
  flags: [
    ...REVIEW_FLAGS.filter(({ usage }) => OWN_FLAGS.includes(usage.slice(2).split(' ')[0] ?? '')),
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

interface Trying {
  work: string;
  method: Method;
  wanted(remark: Remark): boolean;
}

function severityFilter(call: Call): Trying['wanted'] {
  const named = call.flag('severity') ?? 'low';
  const least = SEVERITIES.indexOf(named.toLowerCase() as Severity);
  if (least < 0) throw new MusterError(`--severity does not know "${named}". Give one of: ${SEVERITIES.join(', ')}.`);
  return ({ severity }) => SEVERITIES.indexOf(severity) <= least;
}

/** This repository's runner, models, team and personas. Its rules, standards and linters are about other code. */
function methodOf(call: Call): Omit<Method, 'signal'> {
  const repo = call.flag('path') !== undefined || locateRepository(call.folder) ? call.repo : undefined;
  const config = repo ? loadSettledConfig(repo) : configSchema.parse({});
  const { team, add, shard_size } = config.review;
  const own = stringify({ models: config.models, review: { team, add, shard_size } });
  return {
    settings: { ...Object.fromEntries(repo ? settledFiles(repo) : []), [CONFIG_FILE]: own },
    flags: Object.fromEntries(OWN_FLAGS.map((flag) => [flag, call.request.flags[flag]])),
    baselineModel: modelFor(config, 'reviewer'),
    runners: runnersOf(config, repo),
  };
}

async function runCases(call: Call, cases: Case[], { work, method, wanted }: Trying): Promise<number> {
  const pool = { limit: call.number('parallel') ?? 1, signal: method.signal };
  const results = await inParallel(cases, pool, async (each, signal) => {
    const { settings, flags, runners } = method;
    const repo = caseRepository(work, each, [settings, flags, runners.commandFor('muster:reviewer')]);
    const scored = async (who: string, trial: typeof baselineTrial): Promise<Scored> => {
      const done: Trial = await trial(repo, { ...method, signal });
      const result = score(each.defects, { ...done, remarks: done.remarks.filter(wanted) });
      call.warn(`${each.name.padEnd(30)} ${who.padEnd(9)} ${scoredText(result)}`);
      return result;
    };
    // The baseline goes first, while no report lies in the repository for it to read. It leaves none itself.
    const baseline = call.request.flags.baseline ? await scored('baseline', baselineTrial) : undefined;
    return { name: each.name, muster: await scored('muster', musterTrial), baseline };
  });
  const baselines = results.flatMap(({ baseline }) => baseline ?? []);
  const totals = {
    muster: totalOf(results.map(({ muster }) => muster)),
    ...(baselines.length > 0 && { baseline: totalOf(baselines) }),
  };
  call.print({ ...totals, cases: results }, () => `${count(cases.length, 'case')}\n\n${totalsText(totals)}`);
  return Number(Object.values(totals).some(({ incomplete }) => incomplete > 0));
}

/** One at a time, since several changes share a clone. */
async function runMartian(
  call: Call,
  goldens: Golden[],
  out: string,
  { work, method, wanted }: Trying,
): Promise<number> {
  const reviewed: { golden: Golden; remarks: Remark[] }[] = [];
  const problems: { url: string; problem: string }[] = [];
  for (const golden of goldens) {
    let problem: string | undefined;
    try {
      const { remarks, complete } = await martianTrial(work, golden, method);
      reviewed.push({ golden, remarks: remarks.filter(wanted) });
      if (!complete) problem = 'The review is incomplete.';
    } catch (error) {
      if (!(error instanceof MusterError)) throw error;
      problem = `Left out: ${error.message}`;
    }
    if (problem) problems.push({ url: golden.url, problem });
    call.warn(`${golden.url} ${problem ?? count(reviewed.at(-1)?.remarks.length ?? 0, 'candidate')}`);
  }
  const files = writeCandidates(out, reviewed);
  const summary = `Reviewed ${reviewed.length} of ${count(goldens.length, 'change')}. Wrote ${files.join(' and ')}.`;
  call.print({ reviewed: reviewed.length, problems, files }, () => summary);
  return Number(problems.length > 0);
}
