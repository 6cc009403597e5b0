import * as z from 'zod';
import { CLASSES, SEVERITIES, STATUSES } from '../../findings/finding.ts';
import { OBJECT_ID } from '../../git/repository.ts';
import { reportPlace } from '../../store/report-place.ts';

const time = z.int().nonnegative();
const text = z.string();
const maybeText = text.nullable();
const runId = text.regex(/^r[1-9]\d{0,8}$/);
const findingId = text.regex(/^f[1-9]\d{0,8}$/);
// These reach git's command line.
const object = text.regex(OBJECT_ID);
const folder = text.refine((path) => reportPlace(path)?.folder === path, 'is no report folder');
const events = z.array(z.object({ at: time, type: text, data: z.record(text, z.unknown()) }));
const outcome = z.looseObject({ verdict: maybeText, summary: text, report: maybeText, ok: z.boolean() });
const target = z.looseObject({ branch: text, base: object, head: object, commit: object.nullable(), trusted: object });

const finding = z.looseObject({
  id: findingId,
  firstRun: runId,
  path: text,
  quote: text,
  title: text,
  revision: object,
  severity: z.enum(SEVERITIES),
  class: z.enum(CLASSES),
  status: z.enum(STATUSES),
  claims: z.array(z.looseObject({})),
});

const step = z.looseObject({ path: text, from: object.nullable(), to: object.nullable() });

/** What the store and git rely on. The checksum vouches for the rest. Each strict object becomes a row. */
export const copySchema = z.object({
  run: z.strictObject({
    id: runId,
    workflow: text.regex(/^[\w-]+$/),
    lane: text,
    worktree: text,
    home: text,
    branch: text,
    status: z.enum(['running', 'done', 'abandoned']),
    phase: maybeText,
    outcome: outcome.nullable(),
    startedAt: time,
    endedAt: time.nullable(),
  }),
  origins: z.record(text.regex(/^[rf][1-9]\d{0,8}$/), text),
  counters: z.record(text, z.int().min(0).max(999_999_999)),
  jobs: z.array(
    z.strictObject({
      id: text,
      phase: text,
      agent: text,
      model: text,
      state: z.enum(['pending', 'running', 'done', 'failed']),
      attempt: z.int(),
      returns: z.int(),
      report: maybeText,
      failure: maybeText,
      startedAt: time.nullable(),
      endedAt: time.nullable(),
    }),
  ),
  events,
  reviews: z.array(z.object({ folder, result: z.looseObject({ run: runId, target, findings: z.array(finding) }) })),
  coverage: z.array(
    z.object({
      branch: text,
      coverage: z.looseObject({ commit: object.nullable(), head: object.optional(), files: z.array(step) }),
    }),
  ),
  map: z.object({ folder, result: z.looseObject({ run: runId, target }) }).nullable(),
  parts: z.record(text.regex(/^w\d+$/), outcome),
  notes: z.object({
    taken: z.array(findingId).optional(),
    reports: z.array(z.object({ path: text, text })).optional(),
  }),
  findings: z.array(z.object({ branch: text, changedAt: time, findings: z.array(finding), events })),
  ticks: z.object({ branch: text, changedAt: time, ticks: z.array(z.object({ path: text, state: text })) }).nullable(),
});
