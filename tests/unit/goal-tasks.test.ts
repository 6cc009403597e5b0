import { expect, it } from 'vitest';
import { tasksOf } from '../../src/workflows/goal/tasks-of.ts';
import { seeded } from '../support/random.ts';

const FILES = ['README.md', 'docs/a.md', 'src/a.js', 'src/b.js', 'src/pay/c.js', 'src/pay/d.js', 'src/payment.js'];
const PATHS = [...FILES, 'docs', 'src/pay'];
const covered = (scope) => FILES.filter((file) => scope.some((path) => `${file}/`.startsWith(`${path}/`)));
const planOf = (steps) => ({ criteria: ['Whole.'], steps: steps.map((step) => ({ title: 'T', after: [], ...step })) });

it('orders two tasks exactly when the plan says so or they could edit the same file', () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = seeded(seed);
    const steps = Array.from({ length: 1 + random.int(8) }, (_, at) => ({
      files: random.shuffle(PATHS).slice(0, 1 + random.int(2)),
      after: at > 0 && random.int(3) === 0 ? [1 + random.int(at)] : [],
    }));
    const tasks = tasksOf(planOf(steps), random.int(5));
    for (const [at, task] of tasks.entries()) {
      const shares = (other) => covered(other.scope).some((file) => covered(task.scope).includes(file));
      const before = tasks.slice(0, at).filter((other, place) => shares(other) || steps[at].after.includes(place + 1));
      expect(task.dependencies, `seed ${seed}`).toEqual(before.map(({ id }) => id));
    }
  }
});

it('orders tasks whose paths differ only in case', () => {
  expect(tasksOf(planOf([{ files: ['Src'] }, { files: ['src/A.js'] }]))[1].dependencies).toEqual(['task-1']);
});
