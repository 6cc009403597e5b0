import type { Intent } from './intent.ts';
import type { Route } from './route.ts';

const MOST_SKILLS = 3;
const ADVICE = 'This is advice: overrule it if the conversation calls for that. Announce your route in one line.';

/** Each workflow, and what it is given to start with. */
const WORKFLOWS: Partial<Record<Intent, [name: string, given: string]>> = {
  REVIEW: ['review', "any branch or '#pull' that the user named"],
  RESOLVE: ['resolve', "`--pr-comments` if the findings are a pull request's comments"],
  IMPLEMENT: ['implement', 'the request in full or its plan file, quoted'],
  DEBUG: ['debug', 'the symptom, quoted'],
  PLAN: ['plan', 'the request in full, quoted'],
  PIPELINE: ['pipeline', 'the request in full, quoted'],
};

const GUIDANCE: Partial<Record<Intent, { work: string; skills: string[]; edits?: true }>> = {
  IMPLEMENT: {
    work: 'make this change',
    skills: ['test-first', 'implementation-patterns', 'search-first'],
    edits: true,
  },
  DEBUG: { work: 'reproduce and fix this', skills: ['test-first', 'search-first'], edits: true },
  REVIEW: { work: 'check this', skills: ['self-check', 'checklists'] },
  PLAN: { work: 'plan this', skills: ['search-first', 'implementation-patterns'] },
  EXPLORE: { work: 'answer this from the code', skills: ['search-first'] },
};

const CHECKLISTS: Record<string, string> = {
  ts: 'typescript',
  mts: 'typescript',
  cts: 'typescript',
  js: 'typescript',
  mjs: 'typescript',
  cjs: 'typescript',
  tsx: 'react',
  jsx: 'react',
  py: 'python',
  go: 'go',
  rs: 'rust',
  java: 'java',
  sql: 'database',
  css: 'frontend-design',
  scss: 'frontend-design',
  html: 'accessibility',
  md: 'documentation',
};

/** What the main model is told. It holds no word of the prompt, so its length has a bound. */
export function hintFor(route: Route): string | undefined {
  if (route.depth === 'QUICK') return undefined;
  return route.depth === 'ORCHESTRATED' ? orchestrated(route) : guided(route);
}

function orchestrated({ intent, allWorktrees }: Route): string | undefined {
  const workflow = WORKFLOWS[intent];
  if (!workflow) return undefined;
  const [name, given] = workflow;
  const start = allWorktrees
    ? `\`muster start ${name} --all --json\``
    : `\`muster start ${name} --json\`, adding ${given}`;
  return `Muster suggests its ${name} workflow. Run ${start}; allow it ten minutes. Do what each step's instruction says until \`done\`.\n${ADVICE}`;
}

function guided({ intent, files, takesInput }: Route): string | undefined {
  const guidance = GUIDANCE[intent];
  if (!guidance) return undefined;
  const checklists = files.map((file) => CHECKLISTS[file.slice(file.lastIndexOf('.') + 1)]);
  const checklist = intent === 'EXPLORE' ? undefined : checklists.find(Boolean);
  const changesCode = guidance.edits && !(files.length > 0 && checklists.every((each) => each === 'documentation'));
  const [first, ...rest] = guidance.edits && !changesCode ? [] : guidance.skills;
  const wanted = [first, checklist && 'checklists', changesCode && takesInput && 'input-validation', ...rest];
  const skills = [...new Set(wanted.filter(Boolean))]
    .slice(0, MOST_SKILLS)
    .map((skill) => `muster:${skill}${skill === 'checklists' && checklist ? ` (${checklist})` : ''}`);
  const after = changesCode ? ' After a code change, run the simplifier: `/muster:self-review --simplify-only`.' : '';
  return `Muster suggests that you ${guidance.work} yourself. Skills: ${skills.join(', ')}.${after}\n${ADVICE}`;
}
