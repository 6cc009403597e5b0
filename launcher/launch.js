// Every hook starts here, so what a normal start needs is in this one file and the rest is required late.
const { isAscii } = require('node:buffer');
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const DIST = join(__dirname, '..', 'dist');
/** A code cache holds only the functions that have run, so some starts save it again, with theirs added. */
const CACHE_REFRESH_RATE = 1 / 32;

/** @typedef {{ main(): unknown }} Entry */

/** @type {Map<string, { exports: unknown }>} */
const loaded = new Map();

/** @returns {void} */
function launchCli() {
  try {
    require('./build.js').ensureBuilt('cli');
  } catch (error) {
    process.stderr.write(`${/** @type {Error} */ (error).message}\n`);
    process.exitCode = 2;
    return;
  }
  /** @type {Entry} */ (load(join(DIST, 'cli.js'))).main();
}

/**
 * @param {string} name
 * @returns {void}
 */
function launchHook(name) {
  const file = join(DIST, `${name}.js`);
  let source = readIfPresent(file);
  try {
    if (!source) {
      require('./build.js').ensureBuilt(name);
      source = readFileSync(file);
    }
  } catch (error) {
    require('./warn-once.js').warnOnce(`Muster's hooks are off. ${/** @type {Error} */ (error).message}`);
    return;
  }
  /** @type {Entry} */ (load(file, source)).main();
}

/**
 * `require` for a bundle, with V8's code cache.
 * @param {string} file
 * @param {Buffer} [source]
 * @returns {unknown}
 */
function load(file, source) {
  const known = loaded.get(file);
  if (known) return known.exports;
  const bundle = { exports: {} };
  loaded.set(file, bundle);
  const bytes = source ?? readFileSync(file);
  // Decoding as Latin-1 is a plain copy.
  const run = compile(file, bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8')).runInThisContext();
  run(bundle.exports, Object.assign(requireFromBundle, require), bundle, file, DIST);
  return bundle.exports;
}

/**
 * @param {string} id
 * @returns {unknown}
 */
function requireFromBundle(id) {
  const path = id.startsWith('./') ? join(DIST, id) : id;
  return path.startsWith(DIST) && path.endsWith('.js') ? load(path) : require(path);
}

/**
 * @param {string} file
 * @param {string} source
 * @returns {Script}
 */
function compile(file, source) {
  // V8 checks only the source's length against a cache, so the name has the hash on which each bundle ends.
  const build = source.slice(source.lastIndexOf(' ') + 1).trimEnd();
  const cache = `${file}.${build}.${process.version}-${process.arch}.cache`;
  const cachedData = readIfPresent(cache);
  const script = new Script(`(function (exports, require, module, __filename, __dirname) {${source}\n})`, {
    filename: file,
    cachedData,
  });
  if (!cachedData || script.cachedDataRejected || Math.random() < CACHE_REFRESH_RATE) {
    process.once('exit', () => {
      try {
        writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
        renameSync(`${cache}.${process.pid}`, cache);
      } catch {
        // A read-only install only starts more slowly.
      }
    });
  }
  return script;
}

/**
 * @param {string} file
 * @returns {Buffer | undefined}
 */
function readIfPresent(file) {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

module.exports = { launchCli, launchHook };
