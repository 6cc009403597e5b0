import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/claude.ts';

/** For each row of the page, where its numbers come from, in their order. */
const SOURCES = {
  'The config, and each persona': 'config/settings-file MOST_KILOBYTES',
  TOML: 'config/parse-toml MOST_DEPTH',
  'A list in the config or a persona': 'config/values MOST_ITEMS',
  'A regular expression there': 'config/values LONGEST_PATTERN',
  'A glob there, or in a knowledge entry': 'text/glob-fault LONGEST_GLOB MOST_STARS MOST_BRACES',
  Personas: 'config/trusted-files MOST_PERSONAS',
  "A persona's front matter": 'context/front-matter LONGEST_HEADER MOST_DEPTH MOST_ALIASES',
  "A persona's `mentions` on one change": 'context/match-personas MOST_SECONDS LINES_PER_FURTHER_SECOND',
  "A run's copy, for `sync`": 'upkeep/sync/find-copies MOST_MEGABYTES',
  "A matrix's files": 'ci/folder-file MOST_MEGABYTES, ci/slice MOST_BRIEF_MEGABYTES, ci/gather MOST_REPORT_MEGABYTES',
  'A team': 'config/parse-team MOST_COPIES',
  'A standard': 'context/standards-reader MOST_MEGABYTES',
  'All standards of a review': 'context/standards-reader MOST_FILES MOST_MEGABYTES_IN_ALL',
  'A knowledge file': 'memory/read-entries MOST_MEGABYTES MOST_ENTRIES',
  '`knowledge add`': 'memory/lesson LONGEST_TITLE LONGEST_TEXT',
  'Requirements and `--spec`': 'workflows/review/options MAX_REQUIREMENTS',
  'A request, or its plan file': 'workflows/plan/read-request LONGEST_REQUEST',
  'A plan file': 'workflows/plan/parse-plan MOST_STEPS LONGEST_PATH',
  'JSON: SARIF, `--from`, a report, a line of JSON Lines': 'text/json-excess MOST_DEPTH MOST_VALUES',
  'SARIF, and JSON for `--from`': 'findings/sarif/parse-sarif MOST_SARIF_MEGABYTES MOST_RUNS MOST_RESULTS',
  'One SARIF run in a review': 'findings/sarif/run-claims MOST_CLAIMS',
  'Prose for `--from`': 'workflows/resolve/feedback-file MOST_PROSE',
  'Feedback that becomes findings': 'workflows/resolve/feedback-import MOST_NEW',
  'Standard input': 'cli/call MAX_INPUT_BYTES, cli/json-lines MOST_LINES',
  "An agent's reply": 'engine/extract-report MAX_REPORT_CHARACTERS',
  'An answer to a question': 'engine/engine LONGEST_ANSWER',
  'Release notes': 'workflows/release/publish-release LONGEST_NOTES',
  'An audited file': 'workflows/audit/checkout MOST_MEGABYTES, workflows/audit/instruction-files MOST_IMPORT_DEPTH',
  'The checks of an audited file':
    'workflows/audit/mentions LONGEST_LINE MOST_MENTIONS, workflows/audit/check-files MOST_PROBLEMS',
  'A command line for the guard':
    'guard/shell/read-command MAX_CHARACTERS MAX_DEPTH MAX_WORK, guard/judge MOST_JUDGING_MS',
  "The config's guard patterns on one command line": 'guard/judge MOST_MATCHING_MS',
  'A change': 'git/size-limit MOST_FILES, git/diff MOST_DIFF_BYTES MOST_DIFF_LINES',
  'A changed file': 'git/each-blob LARGEST_FILE_BYTES, git/diff MOST_LINES_IN_FILE',
  "A gate's output": 'gates/run-gate MOST_BYTES',
  'A request to the dashboard': 'dashboard/server MOST_BODY_BYTES',
  "The dashboard's lists": 'dashboard/routes MOST_RUNS, dashboard/file-diffs MOST_LINES',
  'An edited `map.md` in the dashboard': 'dashboard/ticks MOST_MEGABYTES',
};

/** The first factor of each constant, which is the 64 of `64 * 1024`. */
function numbersOf(source) {
  const [file, ...names] = source.split(' ');
  const code = readFileSync(join(ROOT, 'src', `${file}.ts`), 'utf8');
  return names.map((name) => new RegExp(`const ${name} = ([\\d_]+)`).exec(code)?.[1].replaceAll('_', ''));
}

test('each row of docs/limits.md states the numbers that the code holds', () => {
  const page = readFileSync(join(ROOT, 'docs', 'limits.md'), 'utf8');
  const rows = [...page.matchAll(/^\| (.+?) \| (.+?) \|/gm)].slice(2);
  const stated = rows.map(([, input, limit]) => [input, limit.replaceAll(',', '').match(/\d+/g)]);
  const held = Object.entries(SOURCES).map(([input, sources]) => [input, sources.split(', ').flatMap(numbersOf)]);
  expect(Object.fromEntries(stated)).toEqual(Object.fromEntries(held));
});
