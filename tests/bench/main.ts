import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { measureDuplicates } from './duplicates.ts';
import { atLeast } from './figures.ts';
import { benchGuard } from './guard.ts';
import { benchHooks } from './hooks.ts';
import { benchLarge } from './large.ts';
import { benchMap } from './map.ts';
import { benchRouter } from './router.ts';

/** Those with `data` read that file from the folder given as --data. */
const BENCHMARKS = {
  hooks: { run: benchHooks },
  large: { run: benchLarge },
  map: { run: benchMap },
  guard: { data: 'commands.jsonl', run: benchGuard },
  router: { data: 'prompts.jsonl', run: benchRouter },
  duplicates: {
    data: 'duplicate-findings.jsonl',
    run(file) {
      const { precision, f1 } = measureDuplicates(file);
      atLeast('precision', precision, 0.93);
      atLeast('F1', f1, 0.88);
    },
  },
};

const { values, positionals } = parseArgs({ options: { data: { type: 'string' } }, allowPositionals: true });
for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS)) {
  const benchmark = BENCHMARKS[name];
  if (!benchmark)
    throw new Error(`There is no benchmark "${name}". Choose from ${Object.keys(BENCHMARKS).join(', ')}.`);
  console.log(name);
  if (benchmark.data && !values.data) console.log(`  skipped: give --data <folder that holds ${benchmark.data}>`);
  else await benchmark.run(benchmark.data && join(values.data, benchmark.data));
}
