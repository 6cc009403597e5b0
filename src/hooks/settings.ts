import { DEFAULT_HOOK_SETTINGS, type HookSettings } from '../config/hook-settings.ts';
import { CONFIG_FILE, readSettingsFile } from '../config/settings-file.ts';
import type { HookCall } from './hook-call.ts';

/** Checking a config is slow, so the checked form is kept in the store beside the text that it came from. */
export function readSettings(call: HookCall): HookSettings {
  const root = call.location?.root;
  try {
    const text = root === undefined ? null : readSettingsFile(root, CONFIG_FILE);
    if (root === undefined || text === null) return DEFAULT_HOOK_SETTINGS;
    const key = `settings:${root}`;
    const source = JSON.stringify(DEFAULT_HOOK_SETTINGS) + text;
    const kept = call.store?.notes.get<{ source: string; settings: HookSettings }>(key);
    if (kept?.source === source) return kept.settings;
    const { protected_branches, hooks, guard, shepherd, ambient } = call.bundle('config').loadConfig(root).config;
    const settings = { protected_branches, hooks, guard, shepherd, ambient };
    call.store?.notes.set(key, { source, settings });
    return settings;
  } catch (error) {
    // A slip in the config must not switch the guard off.
    call.failures.push(error);
    return DEFAULT_HOOK_SETTINGS;
  }
}
