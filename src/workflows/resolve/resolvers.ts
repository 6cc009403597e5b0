import { join } from 'node:path';
import { modelFor } from '../../config/models.ts';
import { composeBrief, quoted } from '../../context/brief.ts';
import { fileRole } from '../../context/file-role.ts';
import { importGraph } from '../../context/imports/graph.ts';
import type { Edits, JobSpec } from '../../engine/workflow.ts';
import type { Finding } from '../../findings/finding.ts';
import { describeGates } from '../../gates/compare-gates.ts';
import { pathsBetween } from '../../git/snapshot.ts';
import { code } from '../../report/markdown.ts';
import { clip } from '../../text/clip.ts';
import { editorSections } from '../editing/editor-sections.ts';
import { pin, pinnedCode } from '../editing/pinned-code.ts';
import { attribute, type Batch } from './batches.ts';
import { findingText } from './finding-text.ts';
import { isAuthCode } from './needs-care.ts';
import { checkResolverReport, type ResolverReport } from './resolver-report.ts';
import type { Attempt, Resolving, Wave } from './resolving.ts';

const MOST_CHARACTERS = 6000;

/** Has a resolver edit each batch in place, and asks git who changed what. */
export function askResolvers(
  resolving: Resolving,
  number: number,
  batches: readonly Batch[],
): { wave: Wave; attempts: Attempt[] } {
  const { flow, start, books } = resolving;
  const { repo } = flow;
  const before = flow.once(`before-${number}`, () => pin(repo));
  const results = flow.jobs(
    'resolve',
    batches.map((batch) => resolverFor(resolving, batch, before)),
  );
  const { after, files, strays } = flow.once(`after-${number}`, () => {
    const after = pin(repo);
    const claims = (batch: Batch, path: string): boolean => {
      const report = results[batches.indexOf(batch)]?.report;
      if (report) return report.created.includes(path) || report.decisions.some(({ tests }) => tests.includes(path));
      // A resolver that died has named nothing, and its failing test would stop every other fix.
      return (importGraph(flow, after, [path]).get(path) ?? []).some((used) => batch.scope.includes(used));
    };
    const existed = (path: string): boolean => repo.listFiles(before).has(path);
    const { files, strays } = attribute(batches, pathsBetween(repo, before, after), existed, claims);
    const landed = books.landed.flatMap((change) => change.files);
    const between = pathsBetween(repo, start.origin, before).filter((path) => !landed.includes(path));
    return { after, files, strays: [...new Set([...between, ...strays])] };
  });
  const attempts = batches.map((batch, at) => {
    const { id = '', report, failure } = results[at] ?? {};
    return { batch, name: nameOf(batch), job: id, report, failure, files: files[at] ?? [] };
  });
  return { wave: { number, before, after, strays }, attempts };
}

function nameOf({ number, turns }: Batch): string {
  return turns === 0 ? `${number}` : `${number}-${turns + 1}`;
}

function resolverFor(resolving: Resolving, batch: Batch, before: string): JobSpec<ResolverReport> {
  const { flow, plan, start } = resolving;
  const edits = { scope: batch.scope, newTests: true, commands: start.gates.map(({ command }) => command) };
  return {
    name: `resolver-${nameOf(batch)}`,
    role: 'resolver',
    model: modelFor(plan.config, 'edit'),
    files: batch.scope,
    edits,
    brief: (job) => brief(resolving, batch, before, edits, job),
    check: (raw) => checkResolverReport(flow.repo, pinnedCode(flow.repo, '', before, before), batch, raw),
  };
}

function brief(resolving: Resolving, batch: Batch, before: string, edits: Edits, job: string): string {
  const { flow, plan, start, books } = resolving;
  const { findings, setback } = batch;
  const moved = books.landed.some(({ files }) => files.some((path) => batch.scope.includes(path)));
  const earlier = setback?.patch ? ` Its edits were undone, and are in ${code(join(plan.folder, setback.patch))}.` : '';
  const isCode = findings.some(({ path }) => fileRole(path) === 'code');
  return composeBrief({
    job,
    role: 'resolver',
    sections: [
      [
        'Findings',
        [
          moved ? 'Other fixes have changed these files since the review, so lines may have moved.' : '',
          ...findings.map(describe),
        ].join('\n\n'),
      ],
      [
        'The last try',
        quoted(
          `An earlier try at these findings was not accepted, and this is the last.${earlier} This went wrong:`,
          setback && clip(setback.errors.join('\n\n'), MOST_CHARACTERS),
        ),
      ],
      ...editorSections(flow, plan.config, before, edits),
      [
        'How a fix is checked',
        [
          start.gates.length > 0
            ? quoted(
                "The project's checks must be no worse than they were before any edit, when they stood like this:",
                describeGates(start.report),
              )
            : 'The project has no checks that Muster can run.',
          start.hasTests && isCode
            ? 'Each test file that you name is run without your fix, when it must fail, and with it, when it must pass. A careful fix needs such a test. A fix counts as careful, whatever you call it, if it changes a public declaration, authentication code, or more than three files of code.'
            : '',
          'Other agents may be editing other files in this folder while you work, so a failure in code that you did not touch may be theirs. Leave it. Your change is checked without their unfinished work.',
        ].join('\n\n'),
      ],
    ],
    example: {
      subject: 'Refuse a refund above the balance',
      decisions: [
        {
          finding: 'f101',
          decision: 'careful-fix',
          reason: 'refund() now compares the amount with the balance before it writes.',
          tests: ['test/refund.test.ts'],
        },
        {
          finding: 'f102',
          decision: 'false-positive',
          reason: 'The only caller parses the id as an integer first, so no text reaches the query.',
          evidence: { path: 'src/routes.ts', line: 31, quote: 'const id = parseId(request.params.id);' },
        },
      ],
      created: [],
      needs: [],
    },
    fields: [
      `\`decisions\`: exactly one for each of ${findings.map(({ id }) => id).join(', ')}. \`decision\` is one of the five under "Your role", and \`reason\` is a sentence or two for the author.`,
      '`evidence`: for a false positive, lines copied from the code as it was before your edits.',
      '`tests`: for a fix, the test files that fail without it and pass with it. Empty if there are none, or if the fix is itself only a change to tests.',
      '`created`: any other test files, fixtures or helpers that you added. A new file that is in neither list is not treated as yours.',
      '`subject`: a short imperative commit subject for your fixes, without a prefix. Leave it out if you fixed nothing.',
      '`needs`: files outside your scope that a fix must edit or create. Mark that finding `blocked`, say why in its reason, and make no partial edit for it. If the user agrees, it is handed out again with those files.',
    ],
  });
}

function describe(finding: Finding): string {
  const { fix, suggestion, path } = finding;
  return [
    findingText(finding),
    quoted('The reviewer proposes:', clip([fix, suggestion].filter(Boolean).join('\n\n'), MOST_CHARACTERS)),
    isAuthCode(path) ? 'This is authentication or authorisation code, so a fix to it is a careful fix.' : '',
  ]
    .filter(Boolean)
    .join('\n\n');
}
