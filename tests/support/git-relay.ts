// Node forks to start a process, and from a test worker that costs more than git itself. So one small shell per
// worker starts the real git, with the same arguments, folder, environment and input. Whatever depends on how Node
// starts it (a limit on output, a git that cannot start, a hook that kills its caller) is still left to Node.
import childProcess from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, readSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { constants, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const { spawn, spawnSync } = childProcess;
const UNDERSTOOD = new Set(['cwd', 'env', 'input', 'maxBuffer', 'windowsHide']);
const NOT_STARTED = [126, 127];
/** Git itself exits with 128 and 129. */
const LAST_STATUS = 129;

const quote = (word) => `'${String(word).replaceAll("'", "'\\''")}'`;

function startShell() {
  const dir = mkdtempSync(join(tmpdir(), 'muster-relay-'));
  const pipes = [join(dir, 'commands'), join(dir, 'statuses')];
  childProcess.execFileSync('mkfifo', pipes);
  // Opened for both at first, so that no open waits. Each side then sees the end of its input if the other dies.
  const [commands, theirOutput] = pipes.map((pipe) => openSync(pipe, 'r+'));
  const [theirInput, statuses] = pipes.map((pipe) => openSync(pipe, 'r'));
  spawn('/bin/sh', [], { env: {}, stdio: [theirInput, theirOutput, 'ignore'] }).unref();
  for (const end of [theirInput, theirOutput]) closeSync(end);
  writeFileSync(commands, `trap ${quote(`/bin/rm -rf ${quote(dir)}`)} EXIT\n`);
  return { dir, commands, statuses };
}

function take(file) {
  const bytes = readFileSync(file);
  unlinkSync(file);
  return bytes;
}

/** Undefined if git did not start. */
function relay({ dir, commands, statuses }, args, { cwd, env, input }) {
  const [stdin, stdout, stderr] = ['in', 'out', 'err'].map((name) => join(dir, name));
  const settings = Object.entries(env).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${quote(value)}`,
  );
  const streams = `<${input?.length ? quote(stdin) : '/dev/null'} >${quote(stdout)} 2>${quote(stderr)}`;
  const git = `${settings.join(' ')} git ${args.map(quote).join(' ')} ${streams}`;
  if (input?.length) writeFileSync(stdin, input);
  writeFileSync(
    commands,
    `if cd -P ${quote(resolve(cwd))}; then unset PWD OLDPWD; ${git}; echo $?; else echo 127; fi\n`,
  );
  const reply = Buffer.alloc(8);
  const length = readSync(statuses, reply);
  if (length === 0) throw new Error('The shell that starts git has ended.');
  if (input?.length) rmSync(stdin);
  const status = Number(reply.toString('latin1', 0, length));
  if (NOT_STARTED.includes(status)) return undefined;
  const signal =
    status > LAST_STATUS && Object.keys(constants.signals).find((name) => constants.signals[name] === status - 128);
  return { status: signal ? null : status, signal: signal || null, stdout: take(stdout), stderr: take(stderr) };
}

function canRelay(args, options) {
  return (
    options?.cwd &&
    options.env?.PATH &&
    options.maxBuffer === Number.POSITIVE_INFINITY &&
    Object.keys(options).every((name) => UNDERSTOOD.has(name)) &&
    Object.keys(options.env).every((name) => /^[a-z_]\w*$/i.test(name)) &&
    !args.some((arg) => arg === 'commit' || String(arg).includes('\0'))
  );
}

let shell;

childProcess.spawnSync = (program, args, options) => {
  if (program !== 'git' || !canRelay(args, options)) return spawnSync(program, args, options);
  shell ??= startShell();
  return relay(shell, args, options) ?? spawnSync(program, args, options);
};
syncBuiltinESMExports();
