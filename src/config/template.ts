import { stringify } from 'smol-toml';
import { z } from 'zod';
import { shapeOf } from './check-settings.ts';
import { configSchema } from './schema.ts';

function commented(key: string, schema: z.core.$ZodType, value: unknown): string {
  const about = `# ${z.globalRegistry.get(schema)?.description}`;
  const shown = value !== undefined && (typeof value !== 'object' || Array.isArray(value));
  return shown ? `${about}\n# ${stringify({ [key]: value }).trim()}` : `${about} (${key}; not set)`;
}

/** Every key with its default, commented out, so that the file follows later defaults until it is edited. */
export function configTemplate(): string {
  const defaults: Record<string, unknown> = configSchema.parse({});
  const parts = Object.entries(configSchema.shape).map(([key, schema]) => {
    const shape = shapeOf(schema);
    if (!shape) return { section: false, text: commented(key, schema, defaults[key]) };
    const keys = Object.entries(shape).map(([name, inner]) =>
      commented(name, inner, (defaults[key] as Record<string, unknown>)[name]),
    );
    return { section: true, text: [`[${key}]`, ...keys].join('\n') };
  });
  const ordered = parts.toSorted((a, b) => Number(a.section) - Number(b.section)).map(({ text }) => text);
  return `${["# Muster's settings. Each key is optional: to change one, take the # off its line.", ...ordered].join('\n\n')}\n`;
}
