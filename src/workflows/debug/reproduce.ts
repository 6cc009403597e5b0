import { modelFor } from '../../config/models.ts';
import { composeBrief, quoted, type Section } from '../../context/brief.ts';
import { fileRole } from '../../context/file-role.ts';
import { optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { JobSpec } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { runTests, testCommandFor } from '../../gates/test-command.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { listSome } from '../../text/count.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { methodText } from '../council/method-text.ts';
import { keepPatch, patchName } from '../editing/keep-patch.ts';
import { pin } from '../editing/pinned-code.ts';
import type { Change } from '../editing/swap.ts';
import { type Inquiry, placeSection, symptomSections } from './inquiry.ts';
import { whyNoProof } from './judge-test.ts';

const PATCH = 'reproduction';
export const PATCH_FILE = patchName(PATCH);

export interface Reproduction {
  /** Set only when Muster itself saw the test fail. */
  proof?: { test: string; command: string; output: string };
  /** One sentence on how it went. */
  account: string;
  /** What the agent says that it tried. */
  notes?: string;
  /** The test files that the agent added, which are on disk until the investigation ends. */
  added?: Change;
}

interface Attempt {
  notes: string;
  test?: string;
}

/** Has an agent write a failing test, and believes only its own run of it. */
export function reproduce(inquiry: Inquiry): Reproduction {
  const { flow, config, baseline, folder } = inquiry;
  const { repo, store } = flow;
  if (!baseline.hasTests) return notReproduced('no test command ran here. Set gates.test in .muster/config.toml');
  const [result] = flow.jobs('reproduce', [reproducer(inquiry)]);
  const { id = '', report, failure } = result ?? {};
  const { added, tampered } = flow.once('reproduction.files', () => {
    const [before, after] = [baseline.origin, pin(repo)];
    const changed = pathsBetween(repo, before, after);
    const own = [report?.test, ...store.jobs.claimsOf(id)];
    const files = changed.filter((path) => own.includes(path) && !repo.listFiles(before).has(path));
    if (files.length > 0) keepPatch(repo, folder, PATCH, { before, after, files });
    const edited = changed.filter((path) => repo.listFiles(before).has(path) && fileRole(path) !== 'docs');
    return { added: files.length > 0 ? { before, after, files } : undefined, tampered: edited };
  });
  const base = { added, notes: report?.notes };
  const test = report?.test;
  if (!report) return { ...base, ...notReproduced(`the agent failed (${failure})`) };
  if (!test) return { ...base, ...notReproduced('the agent found no way to make a test fail') };
  if (tampered.length > 0) {
    return { ...base, ...notReproduced(`${listSome(tampered)} changed meanwhile, so a failure would prove nothing`) };
  }

  const command = flow.once('reproduction.command', () => maskSecrets(testCommandFor(repo, config, [test]) ?? ''));
  const judged = flow.exec<Reproduction>('reproduction', `Run the reproduction: ${command}`, async () => {
    const run = await runTests(flow, config, [test]);
    const isAmongOthers = added?.files.includes(test) && run.command === testCommandFor(repo, config, []);
    const why = whyNoProof(run, inquiry.symptom, isAmongOthers ? baseline.report : undefined);
    if (why) return notReproduced(`Muster ran ${test}, and ${why}`);
    return { proof: { test, command, output: run.errors }, account: `Reproduced: Muster ran ${test}, and it fails.` };
  });
  return { ...base, ...judged };
}

export function reproductionSection({ proof, account, notes }: Reproduction): Section {
  const seen = proof ? quoted('This is its output.', `$ ${proof.command}\n${proof.output}`) : '';
  return [
    'The reproduction',
    [account, seen, quoted('The agent that tried says:', notes)].filter(Boolean).join('\n\n'),
  ];
}

function notReproduced(why: string): Reproduction {
  return { account: `Not reproduced: ${why}.` };
}

function reproducer(inquiry: Inquiry): JobSpec<Attempt> {
  const { flow, config, baseline } = inquiry;
  const { repo } = flow;
  const commands = baseline.gates.map(({ command }) => command);
  return {
    name: 'reproducer',
    role: 'investigator',
    model: modelFor(config, 'edit'),
    files: [],
    edits: { scope: [], newTests: true, commands },
    brief: (job) =>
      composeBrief({
        job,
        role: 'investigator',
        sections: [
          ['Your task', methodText('reproduce')],
          ...symptomSections(inquiry),
          placeSection(inquiry, commands),
        ],
        example: { test: 'test/refund-twice.test.js', notes: 'A second refund of 60 on a charge of 100 is accepted.' },
        fields: [
          "`test`: the failing test's file, from the repository's root, or null if you could not reproduce the bug.",
          '`notes`: the input that fails and what happens, or what you tried.',
        ],
      }),
    check: (raw) => {
      const reader = new ReportReader(raw);
      const notes = reader.field('notes', sentence);
      const test = reader.field('test', optional(sentence))?.replace(`${repo.root}/`, '').replace(/^\.\//, '');
      const fault = test && testFault(inquiry, test);
      if (fault) reader.fault(`test: ${fault}`);
      return { faults: reader.faults, report: notes ? { notes, test: fault ? undefined : test } : undefined };
    },
  };
}

function testFault({ flow: { repo }, config }: Inquiry, test: string): string | undefined {
  if (!repo.listFiles(workingTree(repo)).has(test)) return `there is no file ${test}, or git ignores it.`;
  if (fileRole(test) !== 'test') return `${test} is not named or placed like a test.`;
  try {
    testCommandFor(repo, config, [test]);
    return undefined;
  } catch (error) {
    if (error instanceof MusterError) return error.message;
    throw error;
  }
}
