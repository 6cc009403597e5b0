import { REFUSED_STATUS } from '../git/pre-commit-hook.ts';
import { Repository } from '../git/repository.ts';
import { explainFailure } from '../store/explain-failure.ts';
import { checkStaged } from '../tasks/check-staged.ts';
import { HookCall } from './hook-call.ts';

/** Git's pre-commit hook. Its own failure never stops a commit. */
export function scopeCheck(): void {
  const call = new HookCall({ hook_event_name: 'pre-commit', session_id: '', cwd: process.cwd() });
  try {
    if (!call.location) return;
    const { refused, text } = checkStaged(new Repository(call.location), call.store, call.settings.hooks.scope_check);
    if (text) process.stderr.write(`${text}\n`);
    if (refused) process.exitCode = REFUSED_STATUS;
  } catch (error) {
    call.failures.push(error);
  }
  for (const failure of call.failures)
    process.stderr.write(`Muster's commit check met a fault: ${explainFailure(failure)}\n`);
}
