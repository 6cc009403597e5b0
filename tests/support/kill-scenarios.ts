// Runs for `driveProcesses`. Their gates are quick, so that most kills fall in Muster's own work.
import { brokenShop, FALSE_ALARM, FIRST_ITEM, shopAgent, TENFOLD_DISCOUNT } from './broken-shop.ts';
import { driveRun } from './drive.ts';
import { eventfulGoal, goalAgent, goalRepo } from './goal.ts';

const GATES = '[gates]\ntest = "grep -q total src/total.js"\ntest_file = "node --test {files}"\n';
/** Writes to the worktree, as a formatter or a coverage tool does. */
const UNTIDY_GATE = '[gates]\ntest = "echo ran >> gate.log; sleep 0.05"\n[goal]\nsetup = "echo ready > setup.log"\n';

function shop(findings) {
  const repo = brokenShop({ files: { '.muster/config.toml': GATES, 'notes.md': 'Notes.\n' } });
  // The user's own work, staged and not, which no run may disturb.
  repo.write({ 'notes.md': 'Staged.\n' }).git('add', 'notes.md');
  repo.write({ 'notes.md': 'Staged, then edited.\n' });
  return { repo, agent: shopAgent({ findings }) };
}

export const SCENARIOS = {
  review: () => ({ ...shop([FIRST_ITEM, TENFOLD_DISCOUNT]), command: ['review'] }),
  resolve() {
    const { repo, agent } = shop([FIRST_ITEM, TENFOLD_DISCOUNT, FALSE_ALARM]);
    driveRun(repo, 'review --quick', agent);
    return { repo, agent, command: ['resolve'] };
  },
  goal: () => ({ ...eventfulGoal(), command: ['goal', 'plan.md'] }),
  untidyGoal: () => ({ repo: goalRepo([{}, {}], UNTIDY_GATE), agent: goalAgent(), command: ['goal', 'plan.md'] }),
};
