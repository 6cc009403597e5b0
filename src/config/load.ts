import { MusterError } from '../errors.ts';
import { defaultBase } from '../git/branches.ts';
import type { Repository } from '../git/repository.ts';
import { globFault } from '../text/glob-fault.ts';
import { checkSettings } from './check-settings.ts';
import { parseToml } from './parse-toml.ts';
import { type Config, configSchema } from './schema.ts';
import { CONFIG_FILE, readSettingsFile } from './settings-file.ts';
import { trustedFiles, unmergedWarnings } from './trusted-files.ts';

export interface LoadedConfig {
  config: Config;
  warnings: string[];
}

/** The working tree's config. Without one, the defaults. */
export function loadConfig(root: string): LoadedConfig {
  return parseConfig(readSettingsFile(root, CONFIG_FILE) ?? '');
}

/** The config for a review of untrusted code: see `trustedFiles`. */
export function loadTrustedConfig(repo: Repository, revision: string): LoadedConfig {
  const { config, warnings } = parseConfig(trustedFiles(repo, revision).get(CONFIG_FILE) ?? '');
  return { config, warnings: [...warnings, ...unmergedWarnings(repo, revision, (path) => path === CONFIG_FILE)] };
}

/**
 * The config as merged into the default branch, with the user's own uncommitted edits. For the keys that are needed
 * before a change has a base to trust, and for those that a branch under review must not set.
 */
export function loadSettledConfig(repo: Repository): Config {
  return parseConfig(settledFiles(repo).get(CONFIG_FILE) ?? '').config;
}

/** The text of that config, and of the personas that go with it. */
export function settledFiles(repo: Repository): Map<string, string> {
  return trustedFiles(repo, repo.commitOf(defaultBase(repo) ?? 'HEAD') ?? repo.emptyTree());
}

function parseConfig(text: string): LoadedConfig {
  const { settings, warnings } = checkSettings(configSchema, parseToml(text, CONFIG_FILE), CONFIG_FILE);
  checkGlobs(settings);
  return { config: settings, warnings };
}

function checkGlobs({ protected_branches, review }: Config): void {
  const lists = { protected_branches, 'review.exclude': review.exclude, 'review.references': review.references };
  for (const [key, globs] of Object.entries(lists)) {
    const fault = globs.map(globFault).find(Boolean);
    if (fault) throw new MusterError(`${CONFIG_FILE}: in ${key}, ${fault}`);
  }
}
