import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../errors.ts';
import { INSTALL_ROOT } from '../install-root.ts';
import { parseFrontMatter } from './front-matter.ts';

/** An agent's instructions, for briefs whose reader was not started as that agent. */
export function roleText(agent: string): string {
  const file = join(INSTALL_ROOT, 'agents', `${agent}.md`);
  let text: string;
  try {
    text = readFileSync(file, 'utf8');
  } catch {
    throw new MusterError(`The agent file ${file} cannot be read: install Muster again.`);
  }
  return parseFrontMatter(text, file).body;
}
