import { stringify } from 'smol-toml';
import { z } from 'zod';
import { shapeOf } from './check-settings.ts';
import { configSchema } from './schema.ts';

function commented(key: string, schema: z.core.$ZodType, value: unknown): string {
  const about = `# ${z.globalRegistry.get(schema)?.description}`;
  const shown = value !== undefined && (typeof value !== 'object' || Array.isArray(value));
  return shown ? `${about}\n# ${stringify({ [key]: value }).trim()}` : `${about} (${key}; not set)`;
}

/** A table's own keys, then its inner tables: in TOML a key belongs to the last heading above it. */
function tables(path: string[], schema: z.core.$ZodType, defaults: Record<string, unknown>): string[] {
  const entries = Object.entries(shapeOf(schema) ?? {});
  const keys = entries.flatMap(([key, inner]) => (shapeOf(inner) ? [] : commented(key, inner, defaults[key])));
  const inners = entries.flatMap(([key, inner]) =>
    shapeOf(inner) ? tables([...path, key], inner, defaults[key] as Record<string, unknown>) : [],
  );
  if (path.length === 0 || keys.length === 0) return [...keys, ...inners];
  const about = path.length > 1 ? [`# ${z.globalRegistry.get(schema)?.description}`] : [];
  return [[...about, `[${path.join('.')}]`, ...keys].join('\n'), ...inners];
}

/** Every key with its default, commented out, so that the file follows later defaults until it is edited. */
export function configTemplate(): string {
  const parts = tables([], configSchema, configSchema.parse({}));
  return `${["# Muster's settings. Each key is optional: to change one, take the # off its line.\n# For one that is not set, add a line with its name: docs/config.md has examples.", ...parts].join('\n\n')}\n`;
}
