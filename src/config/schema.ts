import { z } from 'zod';
import { PROTECTED_BRANCHES } from '../git/protected-branches.ts';
import { filledText, listOf, model, table, team, teamEntry, text, wholeNumber } from './values.ts';

const texts = listOf(filledText).prefault([]);

const rules = table({
  critical: texts.describe('Rules whose breach is a critical finding.'),
  high: texts.describe('Rules whose breach is a high finding.'),
  medium: texts.describe('Rules whose breach is a medium finding.'),
  low: texts.describe('Rules whose breach is a low finding.'),
});

const review = table({
  base: filledText.optional().describe("The branch to compare against, in place of the remote's default branch."),
  team: team.optional().describe('Reviewers per focus, in place of a team sized to the change.'),
  add: listOf(teamEntry).prefault([]).describe('Focuses that join every team, such as "security" or "security:2".'),
  exclude: texts.describe('Globs of files to leave out of reviews.'),
  references: texts.describe('Files or globs that reviewers read as standards.'),
  context_budget: wholeNumber(0, 1_000_000).default(30_000).describe('Characters of standards and background.'),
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
  runner: runner.prefault({}).describe('Limits for agents that are started from the terminal.'),
});

export type Config = z.output<typeof configSchema>;
