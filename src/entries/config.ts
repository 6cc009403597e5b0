export { hookSettingsOf } from '../hooks/load-settings.ts';
