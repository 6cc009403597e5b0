import { expect, test } from 'vitest';
import { runClaude } from '../support/claude.ts';
import { musterJson } from '../support/drive.ts';
import { scriptedModel } from '../support/script.ts';
import { shop } from '../support/shop.ts';

test('/muster:map hears the architect and an analyst, with no permission prompt', async () => {
  const repo = shop();
  const agent = ({ name }) =>
    name === 'architect'
      ? { summary: 'Seems to change orders.', sections: [{ name: 'Orders', narrative: 'Start here.', from: ['S1'] }] }
      : { files: [{ path: 'src/orders.js', note: 'Looks an order up.' }] };
  const { result } = await runClaude({
    cwd: repo.dir,
    prompt: '/muster:map --analysts 1',
    model: scriptedModel({ agent }),
  });

  expect(result.permission_denials).toEqual([]);
  const shown = musterJson(repo, 'show');
  expect(shown).toMatchObject({ workflow: 'map', status: 'done' });
  expect(shown.files).toContainEqual(
    expect.objectContaining({ path: 'src/orders.js', section: 'Orders', note: 'Looks an order up.' }),
  );
});
