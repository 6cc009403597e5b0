// The development commands of package.json. Each does whatever set-up it needs, so it works on a fresh clone.
const { join } = require('node:path');
const { ROOT, build, ensureBuilt } = require('../launcher/build.js');
const { TESTS, installRuntime, installTools } = require('./install.js');
const { run } = require('./run.js');
const { runTypeScript } = require('./run-typescript.js');

function runTool(script, args) {
  run(process.execPath, [join(TESTS, 'node_modules', script), ...args], { cwd: ROOT });
}

async function prepareMuster() {
  ensureBuilt('cli');
  await runTypeScript(join(ROOT, 'scripts', 'seed-sqlite.ts'), []);
}

async function main([command, ...args]) {
  installRuntime();
  if (command === 'build') return build();
  installTools();
  if (command === 'lint') return runTool('@biomejs/biome/bin/biome', ['check', '--error-on-warnings', ...args]);
  if (command === 'typecheck') return runTool('typescript/bin/tsc', ['-p', '.', ...args]);
  await prepareMuster();
  const vitest = (...more) => runTool('vitest/vitest.mjs', ['run', '--root', 'tests', ...more, ...args]);
  if (command === 'test') return vitest('--tagsFilter=!slow');
  if (command === 'test:all') return vitest();
  return runTypeScript(join(TESTS, command, 'main.ts'), args);
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 2;
});
