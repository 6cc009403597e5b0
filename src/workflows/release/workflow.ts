import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { loadSettledConfig } from '../../config/load.ts';
import { modelFor } from '../../config/models.ts';
import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import { INPUT, type Workflow } from '../../engine/workflow.ts';
import { isMusterError, MusterError } from '../../errors.ts';
import { findGates } from '../../gates/find-gates.ts';
import type { GateCommand } from '../../gates/gate.ts';
import { ensureIgnoredFolder } from '../../store/ignored-folder.ts';
import type { Outcome } from '../../store/runs.ts';
import { count } from '../../text/count.ts';
import { printable } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { writeWhole } from '../../text/write-whole.ts';
import { gatesStep } from '../gates-step.ts';
import { checkRemote } from './check-remote.ts';
import { commitsOf, entryOf, renderNotes } from './notes.ts';
import { planRelease, type ReleasePlan } from './plan-release.ts';
import { publishRelease } from './publish-release.ts';
import { parseVersion } from './version.ts';
import { askWriter } from './writer.ts';

const CONSENT = 'consent';

interface Input {
  plan: ReleasePlan;
  gates: GateCommand[];
  config: Config;
}

export const releaseWorkflow: Workflow<Input> = {
  name: 'release',
  description: 'check a version, draft its notes, and after asking tag it and publish it on GitHub',
  words: '<version>',
  flags: [],

  prepare({ repo, store }, { words, flags }) {
    const [word = '', extra] = words;
    const asked = extra === undefined ? parseVersion(word) : undefined;
    if (!asked) {
      const given = word ? `"${printable(words.join(' '))}" is not a semantic version` : 'A release needs a version';
      throw new MusterError(`${given}: give one such as 1.4.0 or 2.0.0-rc.1.`);
    }
    const where = { lane: repo.root, branch: repo.currentBranch() ?? 'HEAD' };
    // A release that broke off may have made its tag, which the checks would now find taken.
    const open = flags.fresh ? undefined : store.runs.unfinished('release', repo.root);
    const begun = open && store.runs.effect(open.id, CONSENT) && store.runs.effect<Input>(open.id, INPUT)?.value;
    if (begun) {
      const { tag, text } = begun.plan.version;
      if ([tag, text, `v${text}`].includes(word)) return { ...where, input: begun, resumes: () => true };
      throw new MusterError(`${tag} is half released: finish it with \`muster release ${tag}\`, or give --fresh.`);
    }
    const config = loadSettledConfig(repo);
    const input = { plan: planRelease(repo, asked), gates: findGates(repo, config), config };
    return { ...where, input, resumes: (earlier) => JSON.stringify(earlier) === JSON.stringify(input) };
  },

  run(flow, input) {
    const { plan, gates, config } = input;
    const { repo } = flow;
    const { repository, since, version } = plan;
    const { tag } = version;
    const remote = flow.exec('remote', `Checking ${tag} against ${repository}`, () => {
      try {
        return checkRemote(repo, plan);
      } catch (error) {
        if (!isMusterError(error)) throw error;
        return { refused: error.message };
      }
    });
    if ('refused' in remote) return refusal(remote.refused);
    const fault = gatesFault(flow, input);
    if (fault) return refusal(fault);

    const { commits, omitted } = flow.once('commits', () => commitsOf(repo, plan));
    const entries = askWriter(flow, tag, commits, modelFor(config, 'summarise'));
    const draft = renderNotes(entries ?? commits.map(entryOf), omitted);
    const file = flow.once('notes', () => {
      const path = join(ensureIgnoredFolder(repo.root, 'releases'), `${version.text}-${flow.run.id}.md`);
      writeWhole(path, draft);
      return path;
    });

    const kind = version.pre.length > 0 ? 'prerelease' : 'release';
    const pushed = remote.push ? `the tag and the branch ${remote.push}` : 'the tag';
    const steps = `tag ${plan.commit.slice(0, 10)} as ${tag}, push ${pushed} to ${repository}, and publish the ${kind}`;
    const question = [
      `May Muster ${steps}?`,
      `It has ${count(commits.length + omitted, 'commit')}${since ? ` since ${since}` : ''}.`,
      gates.length > 0 ? 'The gates passed.' : 'This project has no gates, so nothing was built or tested.',
      entries ? '' : "No agent drafted the notes, so they list the commits' subjects.",
      `You may edit the notes before you answer: ${file}`,
    ];
    if (flow.ask(CONSENT, question.filter(Boolean).join(' '), ['yes', 'no']) === 'no') return declined(file, draft);

    const result = flow.exec('publish', `Releasing: ${steps}`, () => publishRelease(repo, plan, remote.push, file));
    if ('refused' in result) return { ...refusal(result.refused), report: file };
    return { verdict: null, summary: `Published the ${kind} ${tag}: ${result.url}`, report: file, ok: true };
  },
};

function gatesFault(flow: Flow, { plan, gates, config }: Input): string | undefined {
  if (gates.length === 0) return undefined;
  const report = gatesStep(flow, 'gates', gates, config);
  if (report.tree !== flow.once('tree', () => flow.repo.treeOf(plan.commit))) {
    return 'The files changed before the gates ran, so they prove nothing about the commit: start the release again.';
  }
  const failed = report.gates.filter(({ outcome }) => outcome !== 'pass');
  const details = failed.map(({ command, outcome, errors }) => `${command} (${outcome})\n${errors}`.trim());
  return failed.length > 0 ? ['The gates must pass first.', ...details].join('\n') : undefined;
}

/** The draft goes, unless the user has put work into it. */
function declined(file: string, draft: string): Outcome {
  const edited = existsSync(file) && readFileSync(file, 'utf8') !== draft;
  if (!edited) rmSync(file, { force: true });
  const summary = `You said no, so nothing was tagged, pushed or published.${edited ? ' Your edited notes are kept.' : ''}`;
  return { verdict: null, summary, report: edited ? file : null, ok: true };
}

function refusal(why: string): Outcome {
  return { verdict: null, summary: `Nothing was released. ${maskSecrets(printable(why))}`, report: null, ok: false };
}
