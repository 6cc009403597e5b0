import type { Flow } from '../../engine/flow.ts';
import type { Workflow } from '../../engine/workflow.ts';
import type { Outcome } from '../../store/runs.ts';
import { REVIEW_FLAGS } from '../review/options.ts';
import { assemble } from './assemble.ts';
import { consult } from './consult.ts';
import { Mapping } from './mapping.ts';
import { type MapPlan, planMap } from './plan.ts';
import { publishMap } from './publish-map.ts';

export const mapWorkflow: Workflow<MapPlan> = {
  name: 'map',
  description: 'map a change for the person who must read it',
  words: '[target] [paths or requirements...]',
  flags: [
    ...REVIEW_FLAGS.filter(({ usage }) => /^--(base|staged|unstaged|spec|requirements)\b/.test(usage)),
    { usage: '--pr <number>', help: 'map a pull request, as #42 or its URL does' },
    { usage: '--analysts <number>', help: 'how many agents trace the flow, from 1 to 10' },
    { usage: '--mappers <number>', help: 'how many agents rate requirements, from 1 to 10' },
    { usage: '--no-agents', help: 'give the computed map at once' },
  ],

  prepare(workspace, request, warn) {
    const input = planMap(workspace, request, warn);
    const { target, computed, team } = input;
    if (computed.files.length === 0) {
      const summary = `Nothing to map: no changes in ${target.label}. Name a commit, a range or a branch, or give --base.`;
      return { verdict: null, summary, report: null, ok: true };
    }
    // What the request leaves unsaid is taken as the unfinished run was begun.
    const resumes = (earlier: MapPlan): boolean =>
      earlier.target.base === target.base &&
      earlier.target.head === target.head &&
      (!team?.requirements || team.requirements === earlier.team?.requirements) &&
      (['analysts', 'mappers'] as const).every((key) => !request.flags[key] || team?.[key] === earlier.team?.[key]);
    const lane = JSON.stringify([target.branch, target.kind, target.paths, team === null]);
    return { lane, branch: target.branch, input, resumes };
  },

  run(flow: Flow, { target, computed, team }: MapPlan): Outcome {
    const { reports, failed } = team
      ? consult(new Mapping(flow, target, computed, team))
      : { reports: { analysts: [], mappers: [] }, failed: [] };
    const content = assemble(computed, team?.requirements ?? null, reports);
    const { id: run, startedAt } = flow.run;
    return publishMap(flow, { run, startedAt, target, byAgents: team !== null, ...content, failed });
  },
};
