import type { HookSettings } from '../config/hook-settings.ts';
import { loadConfig, loadSettledConfig } from '../config/load.ts';
import type { Location } from '../git/locate.ts';
import { Repository } from '../git/repository.ts';

/** With `settled`, what a branch has committed does not count. */
export function hookSettingsOf(location: Location, settled: boolean): HookSettings {
  const config = settled ? loadSettledConfig(new Repository(location)) : loadConfig(location.root).config;
  const { protected_branches, hooks, guard, shepherd, ambient } = config;
  return { protected_branches, hooks, guard, shepherd, ambient };
}
