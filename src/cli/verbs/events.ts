import type { StoredEvent } from '../../store/events.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import type { Verb } from '../call.ts';

const DEFAULT_LIMIT = 50;
/** Of use to a program alone. */
const UNSHOWN = new Set(['session', 'agentId', 'tree', 'identity', 'key']);
/** What an event is about, which needs no label. */
const SUBJECTS = new Set(['job', 'phase', 'workflow', 'finding', 'task', 'verdict', 'kind', 'what', 'checkpoint']);

export const events: Verb = {
  name: 'events',
  words: '[run]',
  description: "list a run's timeline, or the repository's latest events",
  flags: [{ usage: '--limit <number>', help: `only the last so many (${DEFAULT_LIMIT} when no run is named)` }],
  run(call) {
    const [id] = call.request.words;
    const limit = call.number('limit');
    const run = id === undefined ? undefined : call.runOrLatest(id);
    const log = call.storeIfUsed()?.events;
    const found =
      (run === undefined ? log?.latest(limit ?? DEFAULT_LIMIT) : log?.ofRun(run.id).slice(-(limit ?? 0))) ?? [];
    return call.print(
      found.map((event) => ({ ...event, at: new Date(event.at).toISOString() })),
      () => timeline(found) || 'Nothing has happened yet. Start a run with `muster review`.',
    );
  },
};

function timeline(found: readonly StoredEvent[]): string {
  const lines: string[] = [];
  let today: string | undefined;
  for (const event of found) {
    const [day = '', time] = new Date(event.at).toLocaleString('sv-SE').split(' ');
    if (day !== today) lines.push(day);
    today = day;
    lines.push(clip(`${time} ${(event.run ?? '').padEnd(4)} ${event.type.padEnd(14)} ${details(event)}`, 80).trimEnd());
  }
  return lines.join('\n');
}

function details({ data, run }: StoredEvent): string {
  const parts = Object.entries(data).flatMap(([key, value]) => {
    const text = [value ?? []]
      .flat()
      .map((part) => (typeof part === 'object' ? JSON.stringify(part) : part))
      .join('; ');
    if (text === '' || UNSHOWN.has(key)) return [];
    if (key === 'job' && text.startsWith(`${run}.`)) return [text.slice(`${run}.`.length)];
    return [SUBJECTS.has(key) ? text : `${key} ${text}`];
  });
  return oneLine(parts.join(', '));
}
