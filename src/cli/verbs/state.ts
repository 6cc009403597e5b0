import { resolve } from 'node:path';
import { holdsFiles } from '../../ci/folder-file.ts';
import { restoreState, saveState } from '../../ci/saved-state.ts';
import { prepareSqlite } from '../../store/build-sqlite.ts';
import { count } from '../../text/count.ts';
import type { Call, Verb } from '../call.ts';

export function folderOf({ request }: Call): string {
  return resolve(request.cwd, request.words[0] as string);
}

const save: Verb = {
  name: 'state save',
  words: '<folder>',
  description: 'write the store and the reviewed commits to a folder',
  run(call) {
    const folder = folderOf(call);
    saveState(call, folder);
    return call.print({ folder }, () => `Saved the state in ${folder}.`);
  },
};

const restore: Verb = {
  name: 'state restore',
  words: '<folder>',
  description: 'take up a saved state in a fresh clone',
  run(call) {
    const folder = folderOf(call);
    // The first run of a pipeline has nothing in its cache.
    if (!holdsFiles(folder)) return call.print({ restored: false }, () => `${folder} holds no state yet.`);
    prepareSqlite(call.warn);
    const lost = restoreState(call.repo, folder);
    if (lost.length > 0) {
      call.warn(
        `This clone lacks the history of ${count(lost.length, 'reviewed commit')}, so that code is reviewed again.`,
      );
    }
    return call.print({ restored: true }, () => `Restored the state from ${folder}.`);
  },
};

export const STATE_VERBS: Verb[] = [save, restore];
