const { readFileSync, rmSync, statSync, writeFileSync } = require('node:fs');

const POLL_MS = 50;
/** Longer than any build: a lock this old names a process id that has been reused. */
const ABANDONED_MS = 15 * 60_000;
/** A lock is empty only between its creation and the write of its owner's id. */
const UNSIGNED_MS = 2000;

/**
 * Does the work in one process at a time, taking over from a dead one. Two processes can both take over,
 * so the lock saves effort and no more: the work must still publish its results by renaming.
 * @param {string} file
 * @param {() => void} work
 * @returns {void}
 */
function withLock(file, work) {
  while (!acquire(file)) {
    if (isAbandoned(file)) rmSync(file, { force: true });
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
  try {
    work();
  } finally {
    rmSync(file, { force: true });
  }
}

/**
 * @param {string} file
 * @returns {boolean}
 */
function acquire(file) {
  try {
    writeFileSync(file, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === 'EEXIST') return false;
    throw error;
  }
}

/**
 * @param {string} file
 * @returns {boolean}
 */
function isAbandoned(file) {
  try {
    const age = Date.now() - statSync(file).mtimeMs;
    if (age > ABANDONED_MS) return true;
    const owner = Number(readFileSync(file, 'utf8'));
    if (!owner) return age > UNSIGNED_MS;
    process.kill(owner, 0);
    return owner === process.pid;
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === 'ESRCH';
  }
}

module.exports = { withLock };
