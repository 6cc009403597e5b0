import { describe, expect, it, vi } from 'vitest';
import { importGraph } from '../../src/context/imports/graph.ts';
import { Repository } from '../../src/git/repository.ts';
import { Store } from '../../src/store/store.ts';
import { makeRepo } from '../support/repo.ts';

function open(files) {
  const repo = Repository.open(makeRepo(files).dir);
  return { repo, store: Store.open(repo.commonDir) };
}

/** Checks the imports of each file in `expected`. A file that it lists and `files` lacks is created empty. */
function check(files, expected, others = []) {
  const empty = Object.fromEntries([...Object.values(expected).flat(), ...others].map((path) => [path, '']));
  const workspace = open({ ...empty, ...files });
  expect(Object.fromEntries(importGraph(workspace, 'HEAD', Object.keys(expected)))).toEqual(expected);
  workspace.store.close();
}

describe('the import graph', () => {
  it('follows every form of JavaScript import, and no comment', () => {
    const text = `import a from './a.js';\nimport {\n b,\n} from "../b";\nimport './c.css';\nexport * from './d';
const e = require('./e');\nawait import('./f.mjs');\n// import x from './x';\nimport fs from 'node:fs';\nimport '..';`;
    const imported = ['src/a.ts', 'b.tsx', 'src/c.css', 'src/d/index.ts', 'src/e.js', 'src/f.mts', 'index.js'];
    check({ 'src/main.ts': text }, { 'src/main.ts': imported }, ['src/x.ts']);
  });

  it('follows inherited tsconfig paths, baseUrl and workspace packages', () => {
    const files = {
      'tsconfig.base.json': '{ // shared\n"compilerOptions": {"baseUrl": ".", "paths": {"@/*": ["app/src/*"],},}}',
      'app/tsconfig.json': '{"extends": "../tsconfig.base"}',
      'app/package.json': '{"imports": {"#db": "./src/db.ts"}}',
      'app/main.ts':
        "import '@/a'; import 'lib/b'; import '@shop/ui'; import '@shop/ui/button'; import '#db'; import 'zod';",
      'ui/package.json':
        '{"name": "@shop/ui", "exports": {".": {"import": "./dist/main.js"}, "./*": "./src/parts/*.ts"}}',
    };
    check(files, {
      'app/main.ts': ['app/src/a.ts', 'lib/b.ts', 'ui/src/main.ts', 'ui/src/parts/button.ts', 'app/src/db.ts'],
    });
  });

  it('survives broken manifests, and configs that extend each other', () => {
    const files = {
      'package.json': '{"name": ',
      'tsconfig.json': '{"extends": "./tsconfig.a.json"}',
      'tsconfig.a.json': '{"extends": "./tsconfig.json", "compilerOptions": {"paths": 3}}',
      'a.ts': "import 'x'; import './b'; import '../../outside';",
    };
    check(files, { 'a.ts': ['b.ts'] });
  });

  it('follows absolute and relative Python imports in a src layout', () => {
    const files = {
      'src/shop/api/views.py':
        '"""\nimport shop.unused\n"""\nimport json, shop.db as db\nfrom . import forms\nfrom ..cart import (\n  total,  # sum\n)\nfrom shop import VERSION\n',
      'tests/test_cart.py': 'from shop import cart\n',
    };
    const expected = {
      'src/shop/api/views.py': ['src/shop/db.py', 'src/shop/api/forms.py', 'src/shop/cart.py', 'src/shop/__init__.py'],
      'tests/test_cart.py': ['src/shop/cart.py'],
    };
    check(files, expected, ['src/shop/json.py', 'src/shop/unused.py']);
  });

  it('takes a Go package to be its folder, without tests', () => {
    const files = {
      'svc/go.mod': 'module example.com/shop\n',
      'svc/main.go':
        'package main\n\nimport (\n\t"fmt"\n\tc "example.com/shop/cart"\n)\n\nvar x = "example.com/shop/db"\n',
    };
    check(files, { 'svc/main.go': ['svc/cart/a.go', 'svc/cart/b.go'] }, ['svc/cart/a_test.go', 'svc/db/db.go']);
  });

  it('follows plain, static and wildcard Java imports', () => {
    const at = (name) => `src/main/java/shop/${name}.java`;
    const text =
      'import shop.cart.Cart.Line;\nimport static shop.Money.*;\nimport shop.db.*;\nimport java.util.List;\n';
    const expected = { [at('App')]: ['cart/Cart', 'Money', 'db/A', 'db/B'].map(at) };
    check({ [at('App')]: text }, expected, [at('db/deep/C'), 'src/test/java/shop/db/ATest.java']);
  });

  it('follows Rust modules, use trees and crates', () => {
    const files = {
      'Cargo.toml': '[package]\nversion = "1.0.0"\nname = "my-shop"\n',
      'src/lib.rs': 'pub mod cart;\nmod db;\n',
      'src/cart.rs': 'mod line;\nuse crate::{db::{self, pool::Pool}, Error};\nuse std::fmt;\n',
      'src/cart/line.rs': 'use super::tax::rate as r;\n',
      'src/db/pool.rs': '#[cfg(test)]\nmod tests {\n    use super::*;\n}\n',
      'tests/it.rs': 'use my_shop::cart::total;\n',
    };
    check(files, {
      'src/lib.rs': ['src/cart.rs', 'src/db/mod.rs'],
      'src/cart.rs': ['src/cart/line.rs', 'src/db/mod.rs', 'src/db/pool.rs', 'src/lib.rs'],
      'src/cart/line.rs': ['src/cart/tax.rs'],
      'src/db/pool.rs': [],
      'tests/it.rs': ['src/cart.rs'],
    });
  });

  it('has nothing for a missing file or another language', () => {
    check({ 'a.rb': "require './b'\n" }, { 'a.rb': [], 'gone.ts': [] }, ['b.rb']);
  });

  it('reads a blob once, and resolves it afresh for each path', () => {
    const workspace = open({ 'a/x.ts': "import './y';", 'a/y.ts': '', 'b/x.ts': "import './y';", 'b/y.ts': '' });
    importGraph(workspace, 'HEAD', ['a/x.ts', 'a/y.ts']);
    const reads = vi.spyOn(workspace.repo, 'readBlobs');
    expect([...importGraph(workspace, 'HEAD', ['b/x.ts', 'b/y.ts']).values()]).toEqual([['b/y.ts'], []]);
    expect(reads).not.toHaveBeenCalled();
    workspace.store.close();
  });
});
