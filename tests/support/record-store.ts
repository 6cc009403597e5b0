// Makes the fixture of a schema version by using a checkout of Muster that has that schema, through its own CLI.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openSqlite } from '../../src/store/sqlite.ts';
import { brokenShop, FALSE_ALARM, FIRST_ITEM, shopAgent, TENFOLD_DISCOUNT } from './broken-shop.ts';
import { ROOT } from './claude.ts';
import { muster } from './cli.ts';
import { cleanEnv } from './repo.ts';
import { jobFrom, replyText, writesOf } from './script.ts';

export const FIXTURES = join(ROOT, 'tests/fixtures/stores');
/** Stands for the repository's folder. */
export const PROJECT = '/home/project';

const CHECKOUT = "import { total } from './total.js';\n\nexport const due = (basket) => total(basket.items);\n";
const MAP_REPLIES = {
  architect: {
    summary: 'Adds totals and discounts.',
    sections: [{ name: 'Prices', narrative: 'Sums.', from: ['S1'] }],
  },
  analyst: { files: [{ path: 'src/total.js', note: 'Sums a basket.' }], edges: [] },
};

/** Writes `<version>.sql`, the repository for `git fast-import`, and what that Muster printed about the store. */
export async function recordStore(checkout) {
  const bin = join(checkout, 'bin/muster');
  const repo = brokenShop({ files: { '.muster/config.toml': '[gates]\ntest = "node --test"\n' } });
  const call = (args, input?) => {
    const { code, json, stderr } = muster(repo.dir, [...args, '--json'], { bin, input });
    assert.equal(code, 0, `${args.join(' ')}: ${stderr}`);
    return json;
  };
  const reviewer = shopAgent({ findings: [FIRST_ITEM, TENFOLD_DISCOUNT, FALSE_ALARM] });
  const answer = ({ id, brief, files }, agent) => {
    const job = { ...jobFrom(id, brief), files };
    const reply = agent(job);
    for (const [path, content] of writesOf(job, reply)) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
    call(['submit', id], replyText(job, reply));
  };
  const finish = (args, agent = reviewer) => {
    let step = call(['start', ...args]);
    for (; step.step !== 'done'; step = call([step.step === 'exec' ? 'exec' : 'next', step.run])) {
      assert.match(step.step, /spawn|exec/);
      for (const job of step.jobs ?? []) answer(job, agent);
    }
    return step.run;
  };

  const { findings } = call(['show', finish(['review'])]);
  const idOf = ({ title }) => findings.find((finding) => finding.title === title).id;
  const db = openSqlite(join(repo.dir, '.git/muster/state.db'));
  const version = db.pragma('user_version', { simple: true });
  if (version >= 3) call(['findings', 'dismiss', idOf(FALSE_ALARM), '--reason', 'The next line rejects it.']);
  if (version >= 4) {
    finish(['resolve', idOf(FIRST_ITEM)]);
    call(['knowledge', 'add', 'pitfall', 'Prices are in cents', '--text', 'Round once, at the end.']);
    repo.commit({}, 'Note a pitfall');
  }
  repo.commit({ 'src/checkout.js': CHECKOUT }, 'Add the checkout');
  if (version >= 5) {
    const map = finish(['map'], ({ name }) => MAP_REPLIES[name.split('-')[0]]);
    await tickInDashboard(bin, repo, { id: map, path: 'src/total.js', ticked: true });
  }
  call(['abandon', call(['start', 'review', '--quick']).run]);
  if (version >= 2) {
    call(['task', 'start', '--title', 'Round the totals', '--scope', 'src']);
    call(['checkpoint', 'save', 'before rounding']);
  }
  // The last review stops with its lead and one reviewer heard.
  const { run, jobs } = call(['start', 'review', '--full']);
  answer(jobs[0], reviewer);
  answer(call(['next', run]).jobs[0], reviewer);

  const asked = [
    ['history'],
    ...db
      .prepare('SELECT id FROM runs')
      .pluck()
      .all()
      .map((id) => ['show', id]),
    ...(version >= 2
      ? [
          ['task', 'show'],
          ['checkpoint', 'list'],
        ]
      : []),
    ...(version >= 3 ? [['findings']] : []),
    ...(version >= 4 ? [['knowledge', 'list']] : []),
  ];
  const files = {
    printed: asked.map((args) => JSON.stringify({ args, json: call(args) })).join('\n'),
    sql: dump(db, version),
    repository: repo.git('fast-export', '--all'),
  };
  db.close();
  for (const [ending, text] of Object.entries(files)) {
    writeFileSync(join(FIXTURES, `${version}.${ending}`), `${text.replaceAll(repo.dir, PROJECT)}\n`);
  }
}

async function tickInDashboard(bin, repo, tick) {
  const server = spawn(process.execPath, [bin, 'dashboard', '--json'], { cwd: repo.dir, env: cleanEnv() });
  try {
    const url = new URL(JSON.parse((await once(server.stdout, 'data'))[0]).url);
    url.pathname = '/api/tick';
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(tick) });
    assert.ok(response.ok, await response.text());
  } finally {
    server.kill();
  }
}

function dump(db, version) {
  const schema = db.prepare('SELECT type, name, sql FROM sqlite_schema WHERE sql IS NOT NULL').all();
  const inserts = (table) => {
    const columns = db.pragma(`table_info(${table})`).map(({ name }) => `quote(${name})`);
    const rows = db.prepare(`SELECT ${columns} FROM ${table}`).raw().all();
    return rows.map((row) => `INSERT INTO ${table} VALUES (${row.join(', ')});`);
  };
  const statements = schema.flatMap(({ type, name, sql }) => [`${sql};`, ...(type === 'table' ? inserts(name) : [])]);
  return ['PRAGMA journal_mode = WAL;', 'BEGIN;', ...statements, `PRAGMA user_version = ${version};`, 'COMMIT;'].join(
    '\n',
  );
}
