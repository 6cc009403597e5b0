import { posix } from 'node:path';
import { seeded } from '../support/random.ts';
import { makeRepo } from '../support/repo.ts';

const FILES_IN_FOLDER = 20;
const NOUNS = ['order', 'invoice', 'parcel', 'customer', 'basket', 'refund', 'voucher', 'supplier', 'ledger', 'route'];
const VERBS = ['total', 'price', 'weigh', 'rank', 'count', 'score', 'settle', 'estimate'];

const capital = (word) => word[0].toUpperCase() + word.slice(1);
const nounOf = (file) => NOUNS[file % NOUNS.length];
const folderOf = (file) => Math.floor(file / FILES_IN_FOLDER);
const pathOf = (file) => `src/area${folderOf(file) % 7}/part${folderOf(file)}/${nounOf(file)}${file}.ts`;
const nameOf = (file, at) => `${VERBS[at % VERBS.length]}${capital(nounOf(file))}${file}Step${at}`;

/** A module with one function for each hunk. It calls two neighbours and one module from anywhere. */
function source(file, files, functions, changed) {
  const random = seeded(file + 1);
  const neighbour = () => Math.min(files - 1, folderOf(file) * FILES_IN_FOLDER + random.int(FILES_IN_FOLDER));
  const used = [...new Set([neighbour(), neighbour(), random.int(files)])]
    .filter((other) => other !== file)
    .map((other) => ({ other, name: nameOf(other, random.int(functions)) }));
  const imports = used.map(
    ({ other, name }) => `import { ${name} } from './${posix.relative(posix.dirname(pathOf(file)), pathOf(other))}';\n`,
  );
  const noun = nounOf(file);
  const bodies = Array.from({ length: functions }, (_, at) => {
    const [callee, rate] = [random.pick(used)?.name, random.int(900) + 10];
    const before = `    sum += ${noun}.amount * ${rate};`;
    const after = random.pick([
      `    sum += Math.round(${noun}.amount * ${rate + 1}) / 100;`,
      `    if (${noun}.state === 'void-${at}') continue;\n    sum += ${noun}.amount * ${rate} - ${noun}.discount;`,
      `    // Amounts are in cents from step ${at} on.\n    sum += Math.min(${noun}.amount, limit) * ${rate};`,
    ]);
    return `
/** Adds up each ${noun} that is still open. */
export function ${nameOf(file, at)}(${noun}s: Entry[], limit: number): number {
  let sum = ${callee ? `${callee}(${noun}s.slice(1), limit)` : 0};
  for (const ${noun} of ${noun}s) {
    if (${noun}.state === 'closed') continue;
${changed ? after : before}
  }
  return Math.min(sum, limit);
}
`;
  });
  return `${imports.join('')}\ntype Entry = { amount: number; discount: number; state: string };\n${bodies.join('')}`;
}

/** A repository of modules that import each other, on a branch whose uncommitted work changes them all. */
export function largeRepository(files, hunksInFile = 25) {
  const version = (changed) =>
    Object.fromEntries(
      Array.from({ length: files }, (_, file) => [pathOf(file), source(file, files, hunksInFile, changed)]),
    );
  const repo = makeRepo();
  repo.git('config', 'gc.auto', '0');
  repo.commit({ 'package.json': '{ "name": "large" }\n', ...version(false) }, 'Start');
  // As after a clone.
  repo.git('repack', '-adq', '--window=0');
  return repo.branch('feature').write(version(true));
}
