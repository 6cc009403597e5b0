import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Workflow } from '../../engine/workflow.ts';
import { count } from '../../text/count.ts';
import { closeGaps } from './close-gaps.ts';
import { writeDatedFile } from './dated-file.ts';
import { designPlan } from './design-plan.ts';
import { planFile } from './plan-file.ts';
import { type DesignInput, prepareDesign } from './prepare-design.ts';

export const planWorkflow: Workflow<DesignInput> = {
  name: 'plan',
  description: 'design a change and write the plan to a file',
  words: '[text, #issue or file...]',
  flags: [],

  prepare: ({ repo }, request, warn) => prepareDesign(repo, request, warn),

  run(flow, { request, config, date }) {
    const { repo } = flow;
    const { text, issue } = request;
    // A plan that is given again is checked against today's code, not designed anew.
    const document = request.plan ? true : request.document;
    const designed = designPlan(flow, config, text, { document });
    if ('failure' in designed) {
      const summary = `No plan was written. ${designed.failure}\nNext: run /muster:plan again.`;
      return { verdict: null, summary, report: null, ok: false };
    }
    const ground = { config, text, document, exploration: designed.exploration };
    const { plan, gaps, revised, failure } = closeGaps(flow, ground, designed.plan);

    const unexplored = designed.exploration.unanswered.map((question) => `No explorer answered: ${question}`);
    const open = [...(failure ? [failure] : []), ...gaps, ...unexplored].map((gap) => gap.replace(/\s+/g, ' '));
    const path = flow.once('file', () => {
      const isNew = (file: string): boolean => !existsSync(join(repo.root, file));
      const name = { date, title: plan.title, ending: '.md' };
      return writeDatedFile(repo, config, name, planFile(plan, { issue, gaps: open, isNew }));
    });

    const sizes = `${count(plan.steps.length, 'step')}, ${count(plan.files.length, 'file')}, ${count(plan.criteria.length, 'criterion', 'criteria')}`;
    const summary = [
      `Planned "${plan.title}": ${sizes}. No code was changed.`,
      ...plan.steps.map(({ title }, at) => `  ${at + 1}. ${title}`),
      open.length > 0 ? 'Still open:' : `A fresh check found no gaps${revised ? ' after one revision' : ''}.`,
      ...open.map((gap) => `  - ${gap}`),
      `Next: read the plan, edit it as you like, then run /muster:implement ${path}`,
    ];
    return { verdict: null, summary: summary.join('\n'), report: join(repo.root, path), ok: open.length === 0 };
  },
};
