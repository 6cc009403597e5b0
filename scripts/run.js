const { spawnSync } = require('node:child_process');
const { constants } = require('node:os');

/** Where the user typed the command: npm runs its scripts in the project's root. */
const USER_CWD = process.env.INIT_CWD ?? process.cwd();

/** Runs a program to its end, and ends this process the same way if it fails. */
function run(program, args, options) {
  const { status, signal, error } = spawnSync(program, args, { stdio: 'inherit', ...options });
  if (error) console.error(`${program} did not start: ${error.message}`);
  if (status !== 0) process.exit(status ?? (signal ? 128 + constants.signals[signal] : 2));
}

module.exports = { USER_CWD, run };
