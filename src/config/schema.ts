import { z } from 'zod';
import { PROTECTED_BRANCHES } from '../git/protected-branches.ts';
import { DEFAULT_HOOK_SETTINGS, type HookSettings, MODES, type Mode, SHEPHERD_RULES } from './hook-settings.ts';
import { runnerCommands } from './runner-commands.ts';
import { choice, filledText, listOf, model, pattern, table, team, teamEntry, text, wholeNumber } from './values.ts';

const texts = listOf(filledText).prefault([]);

const rules = table({
  critical: texts.describe('Rules whose breach is a critical finding.'),
  high: texts.describe('Rules whose breach is a high finding.'),
  medium: texts.describe('Rules whose breach is a medium finding.'),
  low: texts.describe('Rules whose breach is a low finding.'),
});

const linter = table({
  name: filledText,
  command: filledText,
  timeout_seconds: wholeNumber(1, 86_400).default(300),
});

const judging = {
  review_instructions: text.default('').describe('A slash command, plain language, or both.'),
  how_to_determine_if_review_passed: text
    .default('')
    .describe('Criteria in plain language, in place of a VERDICT line.'),
  max_rounds: wholeNumber(1, 50).default(3).describe('How many reviews may fail before you are asked.'),
};

const goalReview = table({
  ...judging,
  how_to_address_review_feedback: text.default('').describe('Goes into each corrective task.'),
});

const review = table({
  base: filledText.optional().describe("The branch to compare against, in place of the remote's default branch."),
  team: team.optional().describe('Reviewers per focus, in place of a team sized to the change.'),
  add: listOf(teamEntry).prefault([]).describe('Focuses that join every team, such as "security" or "security:2".'),
  exclude: texts.describe('Globs of files to leave out of reviews.'),
  references: texts.describe('Files or globs that reviewers read as standards.'),
  context_budget: wholeNumber(0, 1_000_000).default(30_000).describe('Characters of standards and background.'),
  shard_size: wholeNumber(2000, 1_000_000).default(80_000).describe('Characters of diff in one brief.'),
  ask_over_jobs: wholeNumber(1, 100_000).default(30).describe('Ask before a review starts more agents than this.'),
  all_worktrees: z.boolean('true or false').default(false).describe('Review every worktree, as with --all.'),
  dev: table(judging).prefault({}).describe("The review of each of a goal's tasks."),
  goal: goalReview.prefault({}).describe('The review of a whole goal. It is off while its instructions are empty.'),
  linters: listOf(linter).prefault([]).describe('Commands that print SARIF, whose results join the findings.'),
});

const models = table({
  judge: model.default('opus').describe('The model for roles that judge.'),
  edit: model.default('sonnet').describe('The model for roles that edit.'),
  summarise: model.default('haiku').describe('The model for roles that summarise.'),
  lead: model.optional().describe("The lead's model, in place of judge."),
  reviewer: model.optional().describe("The reviewers' model, in place of judge."),
  skeptic: model.optional().describe("The skeptic's model, in place of judge."),
  focus: z
    .record(z.string(), model, 'a table such as { security = "opus" }')
    .prefault({})
    .describe('A model per focus.'),
});

const runner = table({
  concurrency: wholeNumber(1, 64).default(4).describe('How many agents run at once from the terminal.'),
  timeout_seconds: wholeNumber(1, 86_400).default(900).describe('How long one of those agents may run.'),
  commands: runnerCommands.prefault({}).describe('Another agent CLI for a role, or for default, as an argument array.'),
});

const mode = (hook: keyof HookSettings['hooks'], what: string): z.ZodDefault<z.ZodType<Mode, string>> =>
  choice(MODES).default(DEFAULT_HOOK_SETTINGS.hooks[hook]).describe(what);

const hooks = table({
  guard: mode('guard', 'Destructive commands.'),
  scope: mode('scope', "Writes outside a task's scope, and verbs that carry the user's authority."),
  gates: mode('gates', 'Recording gates. With warn, a raised tier is announced but not applied.'),
  stop: mode('stop', 'Stopping while gates fail or a step is waiting.'),
  persistence: mode('persistence', 'Giving up, or asking for needless permission.'),
  shepherd: mode('shepherd', "The rules on subagents' work."),
  scope_check: mode('scope_check', "Committing paths outside a task's scope."),
});

const guardRule = table({
  name: filledText.default('custom'),
  pattern,
  decision: choice(['deny', 'ask']).default('ask'),
  reason: filledText.default("The project's config holds this command back."),
});

const guard = table({
  rules: listOf(guardRule).prefault([]).describe('More commands to stop.'),
  exceptions: listOf(pattern).prefault([]).describe('Regular expressions for commands that the guard lets pass.'),
});

const shepherd = z.record(
  z.string(),
  z.partialRecord(z.enum(SHEPHERD_RULES), choice(MODES), `a table whose keys are among ${SHEPHERD_RULES.join(', ')}`),
  'a table for each agent type',
);

const task = table({
  iterations: wholeNumber(1, 1000).default(10).describe('How many failed attempts a task allows.'),
  eco: z.boolean('true or false').default(false).describe('Start tasks on haiku, and raise the tier more slowly.'),
});

const gate = (what: string): z.ZodOptional<typeof text> => text.optional().describe(what);

const gates = table({
  build: gate('The build command, in place of the one that is found. Empty turns the gate off.'),
  typecheck: gate('The type check, likewise.'),
  lint: gate('The lint command, likewise.'),
  test: gate('The test command, likewise.'),
  security: gate('A security check. It runs only if it is set.'),
  coverage: gate('A coverage check. It runs only if it is set.'),
  test_file: gate('The command that runs some test files, with {files} where their paths go.'),
  timeout_seconds: wholeNumber(1, 86_400).default(480).describe('How long one gate may run.'),
});

const resolve = table({
  max_rounds: wholeNumber(1, 20).default(3).describe('How many rounds review --fix takes at most.'),
  simplify: z.boolean('true or false').default(true).describe('Have a simplifier go over the fixed files.'),
});

const ambient = table({
  enabled: z.boolean('true or false').default(true).describe('Route plain prompts. /muster:ambient overrides this.'),
});

const plan = table({
  folder: filledText.default('docs/plans').describe('Where plan and specify write their files.'),
});

const goal = table({
  max_parallel: wholeNumber(1, 20).default(3).describe('How many tasks are worked on at once.'),
  setup: text.default('').describe("A command that prepares each task's worktree."),
});

const delivery = table({
  goal: table({
    on_completion_instructions: text
      .default('')
      .describe('What to do with a finished goal, such as open a pull request.'),
  })
    .prefault({})
    .describe('What happens when a goal is approved.'),
});

const map = table({
  analysts: wholeNumber(1, 10).default(2).describe('How many agents trace the flow.'),
  mappers: wholeNumber(1, 10).default(2).describe('How many agents rate the requirements.'),
});

/** Keys are spelled as in the TOML. `prefault({})` gives an absent section the defaults of its keys. */
export const configSchema = table({
  context: text.default('').describe('What every reviewer should know about the project.'),
  protected_branches: listOf(filledText)
    .prefault([...PROTECTED_BRANCHES])
    .describe('Names or globs of the branches that nobody works on directly.'),
  rules: rules.prefault({}).describe("The project's own rules, by severity."),
  review: review.prefault({}).describe('What is reviewed, and by whom.'),
  models: models.prefault({}).describe('Which model does which work.'),
  gates: gates.prefault({}).describe('The commands that prove a change.'),
  resolve: resolve.prefault({}).describe('How findings are fixed.'),
  plan: plan.prefault({}).describe('Designs and specifications.'),
  goal: goal.prefault({}).describe('How goals are worked on.'),
  delivery: delivery.prefault({}).describe('How finished work is handed over.'),
  map: map.prefault({}).describe('Maps for human reviewers.'),
  ambient: ambient.prefault({}).describe('Hints for plain prompts.'),
  runner: runner.prefault({}).describe('Agents that are started from the terminal.'),
  hooks: hooks.prefault({}).describe('Whether each hook blocks, warns or is off.'),
  guard: guard.prefault({}).describe("The project's own rules for commands."),
  shepherd: shepherd.prefault({}).describe('Rules for each agent type.'),
  task: task.prefault({}).describe('Defaults for new tasks.'),
});

export type Config = z.output<typeof configSchema>;
