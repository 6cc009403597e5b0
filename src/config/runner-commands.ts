import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { INSTALL_ROOT } from '../install-root.ts';
import { didYouMean } from '../text/nearest.ts';
import { text } from './values.ts';

const command = z.array(text, 'a list of arguments, such as ["agent", "--quiet"], since no shell reads it');

/** An argument array for each role, or for `default`. A misspelt role would silently send code to another model. */
export const runnerCommands: z.ZodType<Record<string, string[]>, Record<string, string[]>> = z
  .record(z.string(), command, 'a table such as { reviewer = ["agent", "--quiet"] }')
  .transform((commands, context) => {
    const entries = Object.entries(commands).map(([role, words]) => [role.toLowerCase(), words] as const);
    if (entries.length === 0) return {};
    const roles = ['default', ...readdirSync(join(INSTALL_ROOT, 'agents')).map((file) => file.replace(/\.md$/, ''))];
    for (const [role, [program]] of entries) {
      if (!roles.includes(role))
        context.addIssue(`"${role}" is not a role.${didYouMean(role, roles) || ` Use one of ${roles.join(', ')}.`}`);
      if (program?.trim() === '') context.addIssue(`the first argument of ${role} must name a program.`);
    }
    return Object.fromEntries(entries);
  });
