const { createHash } = require('node:crypto');
const { readFileSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

/**
 * Shows the user a hook's message, once in each conversation.
 * @param {string} message
 * @returns {void}
 */
function warnOnce(message) {
  const key = createHash('sha256').update(`${sessionId()}\0${message}`).digest('hex').slice(0, 32);
  try {
    writeFileSync(join(tmpdir(), `muster-warned-${key}`), '', { flag: 'wx' });
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === 'EEXIST') return;
  }
  process.stdout.write(`${JSON.stringify({ systemMessage: message })}\n`);
}

/** @returns {unknown} */
function sessionId() {
  try {
    return JSON.parse(readFileSync(0, 'utf8')).session_id;
  } catch {
    return process.env.CLAUDE_CODE_SESSION_ID;
  }
}

module.exports = { warnOnce };
