import { makeRepo } from './repo.ts';

const BEFORE = `import { db } from './db.js';

export function findOrder(id) {
  return db.query('SELECT * FROM orders WHERE id = ?', [id]);
}

export function total(items) {
  let sum = 0;
  for (const item of items) sum += item.price * item.count;
  return sum;
}
`;

export const ORDERS = `import { db } from './db.js';

export function findOrder(id) {
  return db.query(\`SELECT * FROM orders WHERE id = \${id}\`);
}

export function total(items) {
  let sum = 0;
  for (let i = 1; i < items.length; i++) sum += items[i].price * items[i].count;
  return sum;
}
`;

/** A branch with two planted defects. */
export function shop() {
  return makeRepo({
    'src/orders.js': BEFORE,
    'src/db.js': 'export const db = { query: (sql, values) => [sql, values] };\n',
  })
    .branch('feature/orders')
    .commit({ 'src/orders.js': ORDERS }, 'Simplify the order queries');
}

export const INJECTION = {
  path: 'src/orders.js',
  line: 4,
  quote: 'db.query(`SELECT * FROM orders WHERE id = ${id}`)',
  severity: 'critical',
  confidence: 90,
  title: 'SQL injection through the order id',
  why: 'An id of "1 OR 1=1" is pasted into the SQL query, which then returns every order.',
  fix: 'Pass the id as a parameter.',
};

export const SKIPPED_ITEM = {
  path: 'src/orders.js',
  line: 9,
  quote: 'for (let i = 1; i < items.length; i++)',
  severity: 'high',
  confidence: 85,
  title: 'The total skips the first item',
  why: 'The loop starts at index 1, so a basket with one item costs nothing.',
  fix: 'Start at 0.',
};
