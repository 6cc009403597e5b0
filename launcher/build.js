const fs = require('node:fs');
const { basename, join } = require('node:path');

const ROOT = join(__dirname, '..');
const DIST = join(ROOT, 'dist');
/** Holds the time of the newest source that went into the bundles. */
const STAMP = join(DIST, 'stamp');

/**
 * Builds if the named bundle is missing or, in a git checkout, if the sources have changed.
 * @param {string} name
 * @returns {void}
 */
function ensureBuilt(name) {
  if (isCurrent(name)) return;
  buildUnless(() => isCurrent(name));
  if (!fs.existsSync(join(DIST, `${name}.js`))) {
    throw new Error(`src/entries/${name}.ts is missing from ${ROOT}: install Muster again.`);
  }
}

/** @returns {void} */
function build() {
  buildUnless(() => false);
}

/**
 * @param {() => boolean} builtMeanwhile
 * @returns {void}
 */
function buildUnless(builtMeanwhile) {
  const missing = Object.keys(require('../package.json').dependencies).filter((name) => !isInstalled(name));
  if (missing.length > 0) {
    throw new Error(
      `Muster's dependencies are missing (${missing[0]}, for one), as happens when the install times out: ` +
        `run \`npm ci --ignore-scripts\` in ${ROOT}.`,
    );
  }
  try {
    fs.mkdirSync(DIST, { recursive: true });
    require('./with-lock.js').withLock(join(DIST, 'lock'), () => {
      if (!builtMeanwhile()) writeBundles();
    });
  } catch (error) {
    const cause = /** @type {Error} */ (error).message;
    throw new Error(
      `Muster could not be built: mend the fault below, then run \`npm run build\` in ${ROOT}.\n${cause}`,
    );
  }
}

/** @returns {void} */
function writeBundles() {
  const stamp = newestSource();
  const { outputFiles } = require('esbuild').buildSync({
    ...bundleOptions(),
    entryPoints: ['src/entries/*.ts'],
    outbase: 'src/entries',
    outdir: DIST,
    format: 'cjs',
    // Less to read at each start. Methods keep their names, which is enough for the stacks in the hooks' log.
    minify: true,
    // The launcher's scripts have no loader for import().
    supported: { 'dynamic-import': false },
    write: false,
  });
  const page = require('esbuild').buildSync({
    ...bundleOptions(),
    entryPoints: ['src/dashboard/page/main.ts'],
    outfile: join(DIST, 'page.js'),
    platform: 'browser',
    target: 'es2022',
    minify: true,
    write: false,
  });
  outputFiles.push(...page.outputFiles);
  // Another process may start an entry the moment it appears, so the libraries that it requires go first.
  const ordered = outputFiles.toSorted((a, b) => Number(isEntry(a.path)) - Number(isEntry(b.path)));
  const { createHash } = require('node:crypto');
  const prefixes = ordered.map(({ path, text: bundled }) => {
    const text = inAscii(bundled);
    const hash = createHash('sha256').update(text).digest('hex').slice(0, 16);
    fs.writeFileSync(`${path}.${process.pid}`, `${text}// build ${hash}\n`);
    fs.renameSync(`${path}.${process.pid}`, path);
    return `${path}.${hash}.`;
  });
  for (const name of fs.readdirSync(DIST)) {
    const path = join(DIST, name);
    const current = ordered.some((file) => file.path === path) || prefixes.some((prefix) => path.startsWith(prefix));
    if (name.includes('.js') && !current) fs.rmSync(path, { force: true });
  }
  fs.writeFileSync(STAMP, String(stamp));
}

/**
 * One other character makes V8 hold a whole bundle at two bytes each, decoded at every start. esbuild escapes
 * strings and names itself, but leaves regular expressions as they are.
 * @param {string} code
 * @returns {string}
 */
function inAscii(code) {
  return code.replace(/\\\\|\\?([\u0080-\uffff])/g, (match, unit) =>
    unit ? `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}` : match,
  );
}

/** @returns {import('esbuild').BuildOptions} */
function bundleOptions() {
  return {
    absWorkingDir: ROOT,
    bundle: true,
    platform: 'node',
    target: 'node20',
    logLevel: 'silent',
    // In place of tsconfig.json, whose `paths` lead to type declarations.
    tsconfigRaw: { compilerOptions: { strict: true } },
    // `bindings` is never reached, and npm drops an optional package whose install script fails.
    external: ['bindings', ...(isInstalled('better-sqlite3-node20') ? [] : ['better-sqlite3-node20'])],
  };
}

/**
 * @param {string} bundle
 * @returns {boolean}
 */
function isEntry(bundle) {
  return basename(bundle) === 'cli.js' || fs.existsSync(join(ROOT, 'hooks', basename(bundle)));
}

/**
 * @param {string} name
 * @returns {boolean}
 */
function isInstalled(name) {
  return (require.resolve.paths(name) ?? []).some((folder) => fs.existsSync(join(folder, name, 'package.json')));
}

/**
 * @param {string} name
 * @returns {boolean}
 */
function isCurrent(name) {
  if (!fs.existsSync(join(DIST, `${name}.js`))) return false;
  if (!fs.existsSync(join(ROOT, '.git'))) return true;
  return fs.existsSync(STAMP) && fs.readFileSync(STAMP, 'utf8') === String(newestSource());
}

/** @returns {number} Folders count too, since a deletion changes nothing else. */
function newestSource() {
  // Every start pays for this walk, and `join` or a recursive `readdirSync` would make it several times dearer.
  const paths = ['src', 'package.json', 'package-lock.json'].map((name) => join(ROOT, name));
  let newest = 0;
  for (const path of paths) {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    newest = Math.max(newest, stats?.mtimeMs ?? 0);
    if (stats?.isDirectory()) for (const name of fs.readdirSync(path)) paths.push(`${path}/${name}`);
  }
  return newest;
}

module.exports = { ROOT, build, bundleOptions, ensureBuilt };
