import { expect, it } from 'vitest';
import { Repository } from '../../src/git/repository.ts';
import { Store } from '../../src/store/store.ts';
import { checkStaged } from '../../src/tasks/check-staged.ts';
import { restoreCheckpoint, saveCheckpoint } from '../../src/tasks/checkpoint.ts';
import { changeOpenTask, endTask, startTask } from '../../src/tasks/lifecycle.ts';
import { makeRepo } from '../support/repo.ts';

function tasked({ dir }) {
  const repo = Repository.open(dir);
  const workspace = { repo, store: Store.open(repo.commonDir) };
  startTask(workspace, { title: 'Source', scope: ['src'], criteria: [], eco: false, session: null, iterations: 5 });
  return workspace;
}

it('keeps used iterations and an owed review when a checkpoint is restored', () => {
  const workspace = tasked(makeRepo({ 'src/a.js': 'a\n' }));
  const { repo, store } = workspace;
  const { id } = saveCheckpoint(workspace, 'early');
  const spent = { iterations: { used: 4, allowed: 5 }, needsReview: { why: 'it is risky', since: 1 } };
  changeOpenTask(store, repo.root, (task) => Object.assign(task, spent, { title: 'Later' }));
  restoreCheckpoint(workspace, id);
  expect(store.tasks.openIn(repo.root)).toMatchObject({ ...spent, title: 'Source' });
  endTask(store, repo.root, 'abandoned');
  restoreCheckpoint(workspace, id);
  expect(store.tasks.openIn(repo.root)).toMatchObject(spent);
});

it('exempts what a merge brings and the settling of its conflicts, and checks every further edit', () => {
  const secret = `use('ghp_${'a1B2c3D4e5F6'.repeat(3)}');\n`;
  const middle = '1\n2\n3\n4\n5\n';
  const project = makeRepo({ both: `a\n${middle}z\n`, clash: `a\n${middle}` });
  project.branch('other').commit({ both: `a\n${middle}Z\n`, clash: `theirs\n${middle}`, 'new.js': secret });
  project.git('checkout', '-q', 'main');
  const { repo, store } = tasked(project.commit({ both: `A\n${middle}z\n`, clash: `ours\n${middle}` }));
  expect(() => project.git('merge', 'other')).toThrow();
  const check = (files) => {
    project.write(files).git('add', '-A');
    return checkStaged(repo, store, 'block');
  };
  expect(check({ clash: `theirs\nours\n${middle}` })).toEqual({ refused: false, outside: [], text: '' });
  const edited = check({
    clash: 'ours\n',
    both: `A\n${middle}Z\nmore\n`,
    'new.js': secret + secret.replace('a1', 'z9'),
  });
  expect(edited).toMatchObject({ refused: true, outside: ['both', 'clash', 'new.js'] });
  expect(edited.text.match(/new\.js:\d/g)).toEqual(['new.js:2']);
});
