import { parse as parseToml } from 'smol-toml';
import { MusterError } from '../../errors.ts';
import type { Repository } from '../../git/repository.ts';

const MANIFESTS: [file: string, keys: string[]][] = [
  ['package.json', ['version']],
  ['Cargo.toml', ['package.version', 'workspace.package.version']],
  ['pyproject.toml', ['project.version', 'tool.poetry.version']],
];
/** What projects write when the tag is the only truth about their version. */
const PLACEHOLDER = /^0\.0\.0($|-)/;

/** Refuses a version that a manifest at the commit's root contradicts. */
export function checkManifests(repo: Repository, commit: string, version: string): void {
  for (const [file, keys] of MANIFESTS) {
    const text = repo.readText(commit, file);
    if (text === null) continue;
    const manifest = parsed(file, text);
    const stated = keys
      .map((key) => key.split('.').reduce((value, name) => (value as Record<string, unknown>)?.[name], manifest))
      .find((value) => typeof value === 'string');
    if (typeof stated !== 'string' || PLACEHOLDER.test(stated)) continue;
    const spell = file === 'pyproject.toml' ? pythonSpelling : String;
    if (spell(withoutBuild(stated)) === spell(withoutBuild(version))) continue;
    throw new MusterError(`${file} has the version ${stated}, not ${version}: change it and commit, then try again.`);
  }
}

function parsed(file: string, text: string): unknown {
  try {
    return file.endsWith('.json') ? JSON.parse(text) : parseToml(text);
  } catch {
    throw new MusterError(`${file} cannot be parsed, so its version is unknown: mend it and commit, then try again.`);
  }
}

function withoutBuild(version: string): string {
  return version.replace(/\+.*/, '');
}

/** Python writes 1.2.0-beta.1 as 1.2.0b1. */
function pythonSpelling(version: string): string {
  return version
    .toLowerCase()
    .replace(/[-_.]?(alpha|beta|rc|dev|a|b)[-_.]?(\d*)$/, (_, word: string, number: string) => {
      return `${word.length > 3 ? word[0] : word}${number || 0}`;
    });
}
