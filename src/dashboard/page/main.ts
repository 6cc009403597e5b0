import type { Stats } from '../../stats/gather-stats.ts';
import type { RunList, RunView } from '../api.ts';
import { Client, type Page } from './client.ts';
import { badge, empty, h, keepingFocus } from './dom.ts';
import { listenForKeys, switchTheme } from './keys.ts';
import { runPage } from './run-page.ts';
import { statsPage } from './stats-page.ts';

const RETRY_MS = 3000;
const GONE = 'The dashboard has stopped. Run `muster dashboard` again, and open its new address.';

function runLinks({ runs }: RunList, current: string): HTMLElement[] {
  const links = (branch: string): HTMLElement[] =>
    runs
      .filter((run) => run.branch === branch)
      .map(({ id, workflow, status, verdict }) =>
        h(
          'a',
          { class: 'run', href: `#/run/${id}`, 'aria-current': id === current && 'page' },
          `${id} ${workflow}`,
          badge(verdict?.replace('_WITH_COMMENTS', '') ?? status),
        ),
      );
  return [...new Set(runs.map(({ branch }) => branch))].flatMap((branch) => [h('h2', {}, branch), ...links(branch)]);
}

function start(): void {
  const client = new Client();
  const help = listenForKeys();
  const [title, list, notice] = [h('strong', {}, 'Muster'), h('div'), h('p', { class: 'notice', role: 'alert' })];
  const main = h('main', { tabindex: -1 });
  const buttons = h(
    'footer',
    {},
    h('button', { onclick: switchTheme }, 'Theme'),
    h('button', { onclick: () => help.showModal() }, 'Keys'),
  );
  const nav = h('nav', {}, title, !client.saved && h('a', { href: '#/stats' }, 'Statistics'), list, buttons);
  document.getElementById('app')?.append(nav, main, notice);
  document.documentElement.dataset.theme = sessionStorage.getItem('theme') ?? '';

  let draw = (): HTMLElement => empty('Loading…');
  let [shown, latest] = ['', 0];
  const page: Page = {
    client,
    memory: new Map(),
    redraw: () => keepingFocus(() => main.replaceChildren(draw())),
    async send(path, body) {
      try {
        await client.post(path, body);
        notice.textContent = '';
        await refresh();
        return true;
      } catch (error) {
        notice.textContent = (error as Error).message;
        return false;
      }
    },
  };
  const show = <Data>(data: Data, view: (data: Data) => HTMLElement): void => {
    if (JSON.stringify(data) === shown) return;
    [shown, draw] = [JSON.stringify(data), () => view(data)];
    page.redraw();
  };
  const refresh = async (): Promise<void> => {
    const turn = ++latest;
    const runs = await client.get<RunList>('runs');
    const id =
      location.hash === '#/stats' ? '' : (/^#\/run\/(\w+)$/.exec(location.hash)?.[1] ?? runs.runs[0]?.id ?? '');
    const data = await (id ? client.get<RunView>('run', { id }) : client.get<Stats>('stats')).catch(
      (error: Error) => error.message,
    );
    if (turn !== latest) return;
    title.textContent = `Muster · ${runs.repository}`;
    list.replaceChildren(...runLinks(runs, id));
    // Pinned, so that a newer run does not take the page away from its reader.
    if (id && !location.hash) history.replaceState(null, '', `#/run/${id}`);
    if (runs.runs.length === 0)
      show('No runs yet. Start one with `/muster:review` or `muster map`, and it appears here.', empty);
    else if (typeof data === 'string') show(data, empty);
    else if ('run' in data) show(data, (view) => runPage(page, view));
    else show(data, statsPage);
  };
  const follow = async (): Promise<void> => {
    for (let after = ''; ; ) {
      try {
        after = `${(await client.get<{ version: number }>('changes', { after })).version}`;
        await refresh();
        if (notice.textContent === GONE) notice.textContent = '';
      } catch {
        notice.textContent = GONE;
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  };

  if (client.saved) show(client.saved.view, (view) => runPage(page, view));
  else {
    addEventListener('hashchange', () => void refresh().then(() => scrollTo(0, 0)));
    void follow();
  }
}

start();
