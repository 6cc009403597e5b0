// After a new migration, record its fixture: MUSTER_RECORD_STORE=$PWD npm test -- store-fixtures
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { Call } from '../../src/cli/call.ts';
import { VERBS } from '../../src/cli/verbs.ts';
import { MIGRATIONS } from '../../src/store/migrations.ts';
import { isDamaged } from '../../src/store/soundness.ts';
import { openSqlite } from '../../src/store/sqlite.ts';
import { shopAgent, TENFOLD_DISCOUNT } from '../support/broken-shop.ts';
import { driveRun, withEngine } from '../support/drive.ts';
import { FIXTURES, PROJECT, recordStore } from '../support/record-store.ts';
import { cleanEnv, makeRepo } from '../support/repo.ts';

/** Before this schema, a review kept its input in another form. */
const RESUMABLE_FROM = 3;

beforeAll(async () => {
  if (process.env.MUSTER_RECORD_STORE) await recordStore(process.env.MUSTER_RECORD_STORE);
});

function restore(version) {
  const repo = makeRepo();
  const read = (ending) => readFileSync(join(FIXTURES, `${version}.${ending}`), 'utf8').replaceAll(PROJECT, repo.dir);
  execFileSync('git', ['fast-import', '--quiet'], { cwd: repo.dir, env: cleanEnv(), input: read('repository') });
  repo.git('checkout', '-q', '-f', 'feature/prices');
  mkdirSync(join(repo.dir, '.git/muster'));
  const file = join(repo.dir, '.git/muster/state.db');
  openSqlite(file).exec(read('sql')).close();
  const printed = read('printed').trim().split('\n');
  return { repo, file, printed: printed.map((line) => JSON.parse(line)) };
}

/** What a verb prints with --json, run in this process. */
async function printedBy(repo, args) {
  const verb = VERBS.find(({ name }) => name === args.join(' ')) ?? VERBS.find(({ name }) => name === args[0]);
  const call = new Call({
    cwd: repo.dir,
    words: args.slice(verb.name.split(' ').length),
    paths: [],
    flags: { json: true },
  });
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    await verb.run(call);
    return JSON.parse(write.mock.calls.map(([text]) => text).join(''));
  } finally {
    write.mockRestore();
    call.close();
  }
}

function contentsOf(file) {
  const db = openSqlite(file);
  const schema = db.prepare('SELECT type, name, sql FROM sqlite_schema ORDER BY name').all();
  const tables = schema.filter(({ type }) => type === 'table').map(({ name }) => name);
  const rows = Object.fromEntries(tables.map((table) => [table, db.prepare(`SELECT * FROM ${table}`).all()]));
  const version = db.pragma('user_version', { simple: true });
  db.close();
  return { schema, rows, version };
}

describe.each(MIGRATIONS.map((_, at) => at + 1))('a store of schema %i', (version) => {
  test("keeps every row, and gets today's schema", () => {
    const { repo, file } = restore(version);
    const before = contentsOf(file);
    expect(before.version).toBe(version);
    for (const [, table] of MIGRATIONS[version - 1].matchAll(/CREATE TABLE (\w+)/g)) {
      // Only hooks write notes in the first schema.
      if (table !== 'notes') expect(before.rows[table], table).not.toEqual([]);
    }
    const fresh = makeRepo();
    for (const each of [repo, fresh]) withEngine(each, () => undefined);
    const { schema } = contentsOf(join(fresh.dir, '.git/muster/state.db'));
    expect(contentsOf(file)).toMatchObject({ schema, rows: before.rows, version: MIGRATIONS.length });
    expect(isDamaged(file)).toBe(false);
  });

  test('reads as it did to the Muster that wrote it', async () => {
    const { repo, printed } = restore(version);
    for (const { args, json } of printed) expect(await printedBy(repo, args), args.join(' ')).toMatchObject(json);
    expect(JSON.stringify(await printedBy(repo, ['findings']))).toContain(TENFOLD_DISCOUNT.title);
    expect(JSON.stringify(await printedBy(repo, ['status']))).toContain('feature/prices');
    expect(JSON.stringify(await printedBy(repo, ['stats']))).toContain('principal');
  });

  if (version < RESUMABLE_FROM) {
    test('has its unfinished review replaced, with a warning', () => {
      const { repo } = restore(version);
      expect(() => withEngine(repo, (engine) => engine.next('r3'))).toThrow('`muster review` replaces it');
      const { step, warnings } = driveRun(repo, 'review --full', shopAgent());
      expect(warnings.join()).toContain('The unfinished r3');
      expect(step).toMatchObject({ step: 'done', run: 'r4', verdict: 'BLOCK' });
    });
    return;
  }

  test('has its unfinished review taken to the end, with the reports that it had', () => {
    const { repo } = restore(version);
    const [run] = withEngine(repo, ({ store }) => store.runs.unfinishedIn(repo.dir));
    const resumed = withEngine(repo, (engine) => engine.next(run.id));
    const { step, jobs } = driveRun(repo, resumed, shopAgent());
    expect(step).toMatchObject({ step: 'done', run: run.id, verdict: 'BLOCK' });
    expect(jobs.map(({ name }) => name)).toContain('tests-1');
    expect(jobs.filter(({ name }) => name === 'lead' || name === 'principal-1')).toEqual([]);
  });
});
