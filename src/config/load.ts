import { parse, TomlError } from 'smol-toml';
import { MusterError } from '../errors.ts';
import { defaultBase } from '../git/branches.ts';
import type { Repository } from '../git/repository.ts';
import { checkSettings } from './check-settings.ts';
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
  const revision = repo.commitOf(defaultBase(repo) ?? 'HEAD') ?? repo.emptyTree();
  return parseConfig(trustedFiles(repo, revision).get(CONFIG_FILE) ?? '').config;
}

function parseConfig(text: string): LoadedConfig {
  const { settings, warnings } = checkSettings(configSchema, parseToml(text), CONFIG_FILE);
  return { config: settings, warnings };
}

function parseToml(text: string): unknown {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const reason = error.message.split('\n')[0]?.replace(/^Invalid TOML document: /, '');
    throw new MusterError(`${CONFIG_FILE}, line ${error.line}: this is not valid TOML (${reason}). Correct that line.`);
  }
}
