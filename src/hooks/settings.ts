import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_HOOK_SETTINGS, type HookSettings } from '../config/hook-settings.ts';
import { CONFIG_FILE, readSettingsFile } from '../config/settings-file.ts';
import type { HookCall } from './hook-call.ts';

/** Checking a config is slow, so the checked form is kept in the store beside the text that it came from. */
export function readSettings(call: HookCall): HookSettings {
  const { location, byMusterAgent } = call;
  try {
    if (!location) return DEFAULT_HOOK_SETTINGS;
    // The checkout may be the code under review, which must not set its own reviewers free, whether it edits the
    // file or deletes it. What is settled can change while the file does not, so each run looks again.
    const text = byMusterAgent ? agentsStamp(call, location.root) : readSettingsFile(location.root, CONFIG_FILE);
    if (text === null) return DEFAULT_HOOK_SETTINGS;
    const key = `${byMusterAgent ? 'agent-settings' : 'settings'}:${location.root}`;
    const source = JSON.stringify(DEFAULT_HOOK_SETTINGS) + text;
    const kept = call.store?.notes.get<{ source: string; settings: HookSettings }>(key);
    if (kept?.source === source) return kept.settings;
    const settings = call.bundle('config').hookSettingsOf(location, byMusterAgent);
    call.store?.notes.set(key, { source, settings });
    return settings;
  } catch (error) {
    // A slip in the config must not switch the guard off.
    call.failures.push(error);
    return DEFAULT_HOOK_SETTINGS;
  }
}

function agentsStamp({ store }: HookCall, root: string): string {
  const file = lstatSync(join(root, CONFIG_FILE), { throwIfNoEntry: false });
  return `${store?.runs.recent(1)[0]?.id} ${file?.mtimeMs} ${file?.size}`;
}
