import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { z } from 'zod';
import { checkSettings } from '../config/check-settings.ts';
import { focusName } from '../config/focus-name.ts';
import { isPersonaFile, trustedFiles, unmergedWarnings } from '../config/trusted-files.ts';
import { glob, listOf, model, patternFault, table, text } from '../config/values.ts';
import { MusterError } from '../errors.ts';
import type { Repository } from '../git/repository.ts';
import { INSTALL_ROOT } from '../install-root.ts';
import { parseFrontMatter } from './front-matter.ts';

export interface Persona {
  focus: string;
  description: string;
  checklist: string;
  /** Globs of the paths that call for this persona. */
  files: string[];
  /** Regular expressions that call for it when a changed line matches, in any letter case. */
  mentions: string[];
  model?: string;
  /** A focus of the project's own. An override is not: it keeps the built-in's place in the team. */
  custom: boolean;
}

const pattern = text.min(1, 'text that is not empty').superRefine((source, context) => {
  const fault = patternFault(source, 'Escape its special characters with "\\".');
  if (fault) context.addIssue(fault);
});

const asList = (value: unknown): unknown => (typeof value === 'string' ? [value] : value);

const headerSchema = table({
  description: text.optional(),
  files: z.preprocess(asList, listOf(glob)).optional(),
  mentions: z.preprocess(asList, listOf(pattern)).optional(),
  model: model.optional(),
});

/** The built-in personas, with the project's trusted additions and overrides. */
export function loadPersonas(repo: Repository, revision: string): { personas: Persona[]; warnings: string[] } {
  const personas = new Map(builtInPersonas().map((persona) => [persona.focus, persona]));
  const warnings = unmergedWarnings(repo, revision, isPersonaFile);
  const definedBy = new Map<string, string>();
  for (const [path, source] of trustedFiles(repo, revision)) {
    if (!isPersonaFile(path)) continue;
    const focus = focusName(posix.basename(path).slice(0, -'.md'.length));
    if (focus === '') throw new MusterError(`${path} gives no focus name: rename it with Latin letters or digits.`);
    const rival = definedBy.get(focus);
    if (rival !== undefined) throw new MusterError(`${rival} and ${path} both define "${focus}": rename one of them.`);
    definedBy.set(focus, path);

    const read = readPersona(source, path, personas.get(focus) ?? blankPersona(focus, true));
    warnings.push(...read.warnings);
    if (read.persona.checklist !== '') personas.set(focus, read.persona);
    else warnings.push(`${path} holds no checklist and was ignored: write what this reviewer should look for.`);
  }
  return { personas: [...personas.values()], warnings };
}

function builtInPersonas(): Persona[] {
  const folder = join(INSTALL_ROOT, 'skills', 'checklists');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.md') && name !== 'SKILL.md')
    .sort()
    .map((name) => {
      const file = join(folder, name);
      return readPersona(readFileSync(file, 'utf8'), file, blankPersona(posix.basename(name, '.md'), false)).persona;
    });
}

function blankPersona(focus: string, custom: boolean): Persona {
  return { focus, description: focus, checklist: '', files: [], mentions: [], custom };
}

/** Whatever the file does not give is kept from `fallback`. */
function readPersona(source: string, file: string, fallback: Persona): { persona: Persona; warnings: string[] } {
  const { data, body } = parseFrontMatter(source, file);
  const { settings, warnings } = checkSettings(headerSchema, data, file);
  return { persona: { ...fallback, ...settings, checklist: body || fallback.checklist }, warnings };
}
