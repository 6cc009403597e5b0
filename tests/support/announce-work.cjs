// Preloaded into a process that may be killed. Every verb begins by asking git, so that call marks the end of start-up.
const childProcess = require('node:child_process');
const { writeSync } = require('node:fs');

const { spawnSync } = childProcess;
let told = false;

childProcess.spawnSync = (...args) => {
  if (!told) writeSync(3, '.');
  told = true;
  return spawnSync(...args);
};
