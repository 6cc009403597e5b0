const { readFileSync } = require('node:fs');
const { basename, dirname, join, relative } = require('node:path');
const { pathToFileURL } = require('node:url');
const { ROOT, bundleOptions } = require('../launcher/build.js');
const { USER_CWD, run } = require('./run.js');

/** Bundles a TypeScript program and runs it where the user typed the command. */
async function runTypeScript(entry, args) {
  const esbuild = require('esbuild');
  const outfile = join(ROOT, 'tests', 'dist', `${basename(dirname(entry))}-${basename(entry, '.ts')}.mjs`);
  await esbuild.build({
    ...bundleOptions(),
    entryPoints: [entry],
    outfile,
    format: 'esm',
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
    plugins: [{ name: 'own-location', setup: (build) => build.onLoad({ filter: /\.ts$/ }, keepLocation) }],
  });
  run(process.execPath, [outfile, ...args], { cwd: USER_CWD });
}

/** Each file keeps its own path in the bundle, as it does under vitest. */
async function keepLocation({ path }) {
  const folder = JSON.stringify(dirname(path));
  const { code } = await require('esbuild').transform(readFileSync(path), {
    loader: 'ts',
    sourcefile: relative(ROOT, path),
    define: {
      __dirname: folder,
      'import.meta.dirname': folder,
      'import.meta.url': JSON.stringify(pathToFileURL(path)),
    },
  });
  return { contents: code };
}

module.exports = { runTypeScript };
