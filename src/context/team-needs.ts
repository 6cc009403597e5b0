import type { FileEntry } from '../git/changed-file.ts';
import { fileRole } from './file-role.ts';
import type { Persona } from './personas.ts';

export const GENERALISTS = ['principal', 'quality'];
/** In the order in which they get spare room. */
export const CORE = ['tests', 'regression', 'security', 'consistency', 'performance', 'architecture', 'complexity'];

/** In changed lines. */
const SMALL_CHANGE = 50;
const MEDIUM_CHANGE = 400;

/** What a change asks of its team. */
export interface Needs {
  paths: string[];
  size: 'small' | 'medium' | 'large';
  /** Whether code or tests changed. */
  logic: boolean;
  /** The focuses that its files call for. */
  matching: string[];
  /** The project's own focuses that match, or that join every team. */
  custom: string[];
  filesOf: (focus: string) => string[];
  linesOf: (focus: string) => number;
}

/** Generalists and core focuses read every file. */
export function isBroad(focus: string): boolean {
  return GENERALISTS.includes(focus) || CORE.includes(focus);
}

export function needsOf(
  personas: readonly Persona[],
  files: readonly FileEntry[],
  matches: Record<string, string[]>,
): Needs {
  const reviewable = files.filter((file) => file.leftOut === undefined);
  const lines = new Map(reviewable.map((file) => [file.path, file.added + file.removed]));
  const paths = [...lines.keys()];
  const sum = (some: string[]): number => some.reduce((total, path) => total + (lines.get(path) ?? 0), 0);

  const matched = new Map<string, string[]>();
  for (const [focus, all] of Object.entries(matches)) {
    const some = all.filter((path) => lines.has(path) && (focus !== 'security' || fileRole(path) !== 'docs'));
    if (some.length > 0) matched.set(focus, some);
  }
  const filesOf = (focus: string): string[] => (isBroad(focus) ? paths : (matched.get(focus) ?? paths));
  const joins = (persona: Persona): boolean =>
    matched.has(persona.focus) || persona.files.length + persona.mentions.length === 0;

  const total = sum(paths);
  return {
    paths,
    size: total <= SMALL_CHANGE ? 'small' : total <= MEDIUM_CHANGE ? 'medium' : 'large',
    logic: paths.some((path) => ['code', 'test'].includes(fileRole(path))),
    matching: personas.map((persona) => persona.focus).filter((focus) => matched.has(focus)),
    custom: personas.filter((persona) => persona.custom && joins(persona)).map((persona) => persona.focus),
    filesOf,
    linesOf: (focus) => sum(filesOf(focus)),
  };
}
