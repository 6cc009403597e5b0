import { loadConfig } from '../../config/load.ts';
import { CONFIG_FILE } from '../../config/settings-file.ts';
import { MusterError } from '../../errors.ts';
import { ambientChoice, chooseAmbient } from '../../router/ambient-choice.ts';
import type { Call, Verb } from '../call.ts';

export const ambient: Verb = {
  name: 'ambient',
  words: '[on|off|status]',
  description: 'switch hints for plain prompts on or off',
  run(call) {
    const [word = 'status'] = call.request.words;
    if (word === 'on' || word === 'off') chooseAmbient(call.store, word === 'on');
    else if (word !== 'status') throw new MusterError(`\`muster ambient\` takes on, off or status, not "${word}".`);
    const { enabled, reason } = stateOf(call);
    const [state, other] = enabled ? ['on', 'off'] : ['off', 'on'];
    return call.print(
      { enabled, reason },
      () => `Ambient routing is ${state}: ${reason}.\nTo turn it ${other}, run \`muster ambient ${other}\`.`,
    );
  },
};

function stateOf(call: Call): { enabled: boolean; reason: string } {
  const store = call.storeIfUsed();
  if (!store) return { enabled: false, reason: 'Muster has not been used in this repository' };
  const chosen = ambientChoice(store);
  if (chosen !== undefined) return { enabled: chosen, reason: 'you chose that for this clone' };
  const { config, warnings } = loadConfig(call.repo.root);
  warnings.forEach(call.warn);
  const { enabled } = config.ambient;
  return { enabled, reason: enabled ? 'that is the default where Muster has been used' : `${CONFIG_FILE} says so` };
}
