import { join } from 'node:path';
import { ROOT } from '../support/claude.ts';
import { musterJson, withEngine } from '../support/drive.ts';
import { shop } from '../support/shop.ts';
import { atMost } from './figures.ts';
import { EMPTY_SCRIPT, peakMemory, timeRatio } from './ratio.ts';

const ROUNDS = 61;
const BASH = { tool_name: 'Bash', tool_input: { command: 'cd src && npm test -- --run > out.log 2>&1' } };
const HINTED = {
  hook_event_name: 'UserPromptSubmit',
  prompt: 'ok, can you add a retry to the upload in src/orders.js? It should give up after three attempts.',
};
const IDLE = {
  'post-tool-use': { hook_event_name: 'PostToolUse', ...BASH },
  stop: { hook_event_name: 'Stop', last_assistant_message: 'Done.' },
  persistence: { hook_event_name: 'Stop', last_assistant_message: 'Done.' },
  shepherd: { hook_event_name: 'SubagentStop', agent_type: 'general-purpose' },
  prompt: { hook_event_name: 'UserPromptSubmit', prompt: 'Thanks' },
  session: { hook_event_name: 'SessionStart' },
};

function repository(events, withTask) {
  const repo = shop();
  musterJson(repo, 'init');
  if (withTask) musterJson(repo, 'task', 'start', '--title', 'Orders', '--scope', 'src/**', '**/*.test.js');
  withEngine(repo, ({ store }) =>
    store.transaction(() => {
      for (let at = 0; at < events; at++) store.events.log('gate', { at });
    }),
  );
  return repo.dir;
}

function hasHint(stdout) {
  if (!stdout.includes('additionalContext')) throw new Error('The prompt got no hint.');
}

export function benchHooks() {
  const empty = { args: [EMPTY_SCRIPT] };
  const hook = (name, cwd, input) => ({
    args: [join(ROOT, 'hooks', `${name}.js`)],
    cwd,
    input: JSON.stringify({ session_id: 's', cwd, ...input }),
  });
  const cases = [0, 100_000].flatMap((events) => {
    const [busy, idle] = [repository(events, true), repository(events, false)];
    return [
      [
        `pre-tool-use, task open, ${events} events`,
        hook('pre-tool-use', busy, { hook_event_name: 'PreToolUse', ...BASH }),
        1.35,
      ],
      [`prompt, with a hint, ${events} events`, { ...hook('prompt', idle, HINTED), check: hasHint }, 1.35],
      ...Object.entries(IDLE).map(([name, input]) => [`${name}, idle, ${events} events`, hook(name, idle, input), 1.5]),
    ];
  });
  for (const [name, each, most] of cases) atMost(name, timeRatio(each, empty, ROUNDS), most);
  atMost('peak memory of the largest', Math.max(...cases.map(([, each]) => peakMemory(each))) / peakMemory(empty), 1.5);
}
