import { once } from 'node:events';
import { startDashboard } from '../../dashboard/server.ts';
import type { Verb } from '../call.ts';

export const dashboard: Verb = {
  name: 'dashboard',
  description: 'serve a live page of runs, reviews and maps on this machine',
  flags: [{ usage: '--port <number>', help: 'the port, in place of a free one' }],
  async run(call) {
    call.storeIfUsed();
    const { url, close } = await startDashboard(call.repo.root, call.number('port'));
    call.print({ url }, () => `${url}\nKeep that address to yourself. Ctrl-C stops the dashboard.`);
    await Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
    await close();
    return 0;
  },
};
