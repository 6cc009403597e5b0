import { MusterError } from '../../errors.ts';
import { count } from '../../text/count.ts';
import { FENCE, HEADING, inCode, PLAN_MARK, STEP_FIELD, unescapeLine } from './plan-lines.ts';
import { tidyPath } from './plan-paths.ts';
import { filesOfSteps, type PlanStep, type WorkPlan } from './work-plan.ts';

interface Line {
  number: number;
  text: string;
  code: boolean;
}

/** A heading and the lines under it. */
interface Part {
  number: number;
  title: string;
  lines: Line[];
}

export interface PlanSource {
  /** The file, as errors name it. */
  name: string;
  pathFault(path: string): string | undefined;
}

const MOST_STEPS = 100;
const LONGEST_PATH = 1000;
const ITEM = /^\s*(?:[-*+]|\d+[.)])(?:\s+|$)/;
const STEP_NUMBER = /^(?:step\s+)?(\d+)[.):](?:\s+|$)/i;

/** Reads a plan file, edited or not. Nothing if the text does not claim to be one; an error if it is broken. */
export function parsePlan(text: string, source: PlanSource): WorkPlan | undefined {
  const raw = text.split('\n').map((line) => line.trimEnd());
  const code = inCode(raw);
  const all = raw.map((line, at) => ({ number: at + 1, text: line, code: code[at] === true }));
  const mark = all.find((line) => !line.code && PLAN_MARK.test(line.text));
  if (!mark) return undefined;
  const lines = withoutComments(all, source);
  const open = lines.find((line) => !line.code && FENCE.test(line.text));
  if (open) throw broken(source, open, 'this code block is never closed. Close it');

  const sections = partsOf(lines, 2);
  const section = (...names: string[]): Part | undefined => {
    const [first, second] = sections.filter(({ title }) =>
      names.includes(title.toLowerCase().replace(/(?<![\s:#])[\s:#]+$/, '')),
    );
    if (second) throw broken(source, second, `"${second.title}" is there twice. Join the two sections`);
    return first;
  };
  const required = <T extends { length: number }>(name: string, read: (part: Part) => T, ...others: string[]): T => {
    const part = section(name.toLowerCase(), ...others);
    if (!part) throw broken(source, mark, `this marks a plan, but there is no "## ${name}" section. Add it`);
    const value = read(part);
    if (value.length > 0) return value;
    const hint = name === 'Steps' ? 'Start each with a heading such as "### 1. Add the route"' : 'Fill it in';
    throw broken(source, part, `"${name}" is empty. ${hint}`);
  };

  const title = partsOf(lines, 1)[0]?.title;
  if (!title) throw broken(source, { number: 1 }, 'the plan has no title. Start it with a "# " heading');
  const steps = required('Steps', (part) => stepsOf(partsOf(part.lines, 3), source));
  const criteria = (part: Part): string[] => itemsOf(part).map((item) => item.replace(/^\[[ x]\]\s*/i, ''));
  return {
    title,
    goal: required('Goal', (part) => textOf(part.lines)),
    steps,
    files: filesOfSteps(steps),
    constraints: itemsOf(section('constraints')),
    decisions: itemsOf(section('decisions')),
    criteria: required('Acceptance criteria', (part) => criteria(part).filter(Boolean), 'criteria'),
  };
}

function broken({ name }: PlanSource, { number }: { number: number }, problem: string): MusterError {
  return new MusterError(`${name}, line ${number}: ${problem}.`);
}

/** What is commented out is no part of the plan. */
function withoutComments(lines: readonly Line[], source: PlanSource): Line[] {
  let opened: Line | undefined;
  const kept = lines.filter((line) => {
    if (!opened && (line.code || !(line.text.startsWith('<!--') || PLAN_MARK.test(line.text)))) return true;
    opened = line.text.includes('-->') ? undefined : (opened ?? line);
    return false;
  });
  if (opened) throw broken(source, opened, 'this comment is never closed. End it with "-->"');
  return kept;
}

function partsOf(lines: readonly Line[], level: number): Part[] {
  const parts: Part[] = [];
  for (const line of lines) {
    const [, marks, title = ''] = (line.code ? null : HEADING.exec(line.text)) ?? [];
    if (marks?.length === level) parts.push({ number: line.number, title: title.trim(), lines: [] });
    else parts.at(-1)?.lines.push(line);
  }
  return parts;
}

function textOf(lines: readonly Line[]): string {
  return lines
    .map(({ text, code }) => (code ? text : unescapeLine(text)))
    .join('\n')
    .trim();
}

/** A wrapped item is joined again, and a paragraph without a bullet counts as an item. */
function itemsOf(part: Part | undefined): string[] {
  const items: string[][] = [[]];
  let afterBlank = false;
  for (const { text, code } of part?.lines ?? []) {
    const startsParagraph = afterBlank && /^\S/.test(text);
    afterBlank = !code && text === '';
    if (afterBlank) continue;
    if (startsParagraph || (!code && ITEM.test(text))) items.push([]);
    items.at(-1)?.push((code ? text : text.replace(ITEM, '')).trim());
  }
  return items.map((words) => words.join(' ').trim()).filter(Boolean);
}

/** The numbers in the file are labels, so deleting or moving a step needs no renumbering. */
function stepsOf(parts: readonly Part[], source: PlanSource): PlanStep[] {
  const extra = parts[MOST_STEPS];
  if (extra) throw broken(source, extra, `the plan has more than ${MOST_STEPS} steps. Split it into several plans`);
  const labels = parts.map(({ title }) => STEP_NUMBER.exec(title)?.[1]);
  return parts.map((part, at) => {
    const label = labels[at];
    if (label !== undefined && labels.indexOf(label) < at)
      throw broken(source, part, `two steps have the number ${label}. Give this one another`);
    const title = part.title.replace(STEP_NUMBER, '');
    if (!title) throw broken(source, part, 'this step has no title. Add one');
    const files: string[] = [];
    const after: number[] = [];
    const details: Line[] = [];
    for (const line of part.lines) {
      const [, field, value = ''] = (line.code ? null : STEP_FIELD.exec(line.text)) ?? [];
      if (field === undefined) details.push(line);
      else if (/^file/i.test(field)) files.push(...pathsIn(value, line, source));
      else after.push(...earlierSteps(value, labels, at, (problem) => broken(source, line, problem)));
    }
    if (files.length === 0) throw broken(source, part, 'this step names no files. Add a line "- Files: `path`"');
    return { title, details: textOf(details), files: [...new Set(files)], after: [...new Set(after)] };
  });
}

function pathsIn(value: string, line: Line, source: PlanSource): string[] {
  if (value.trimEnd().endsWith(','))
    throw broken(source, line, 'the list ends in a comma. Keep it on one line, or start the next with "- Files:" too');
  const paths = [...value.matchAll(/`([^`]+)`[^,`]*|([^,`]+)/g)]
    .map(([, quoted, bare = '']) => quoted ?? bare.replace(/\(new\)\s*$/i, '').trim())
    .filter(Boolean)
    .map(tidyPath);
  for (const path of paths) {
    if (path.length > LONGEST_PATH)
      throw broken(source, line, `a path is over ${count(LONGEST_PATH, 'character')}. Put commas between paths`);
    const fault = source.pathFault(path);
    if (fault) throw broken(source, line, `${JSON.stringify(path)} ${fault}`);
  }
  return paths;
}

function earlierSteps(
  value: string,
  labels: readonly (string | undefined)[],
  own: number,
  refuse: (problem: string) => MusterError,
): number[] {
  const words = value.split(/[\s,.]+/).filter((word) => !/^(steps?|and|none|)$/i.test(word));
  return words.map((word) => {
    const at = labels.indexOf(word);
    if (at < 0) throw refuse(`there is no step ${JSON.stringify(word)}. List the numbers of earlier steps`);
    if (at >= own) throw refuse(`step ${word} does not stand above this one. Move it up, or do not wait for it`);
    return at + 1;
  });
}
