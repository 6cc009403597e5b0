import { parseTeam } from '../config/parse-team.ts';
import { MusterError } from '../errors.ts';
import type { FileEntry } from '../git/changed-file.ts';
import { didYouMean } from '../text/nearest.ts';
import type { Persona } from './personas.ts';
import { CORE, GENERALISTS, isBroad, type Needs, needsOf } from './team-needs.ts';

export interface Seat {
  /** Such as "security-1". */
  name: string;
  focus: string;
  /** Focuses, its own first. */
  checklists: string[];
  files: string[];
}

export interface TeamRequest {
  personas: readonly Persona[];
  files: readonly FileEntry[];
  /** From `matchPersonas`. */
  matches: Record<string, string[]>;
  deep: boolean;
  team?: Record<string, number>;
  /** Entries such as "security" or "security:2": at least that many seats. */
  add: readonly string[];
  /** Focuses that must be carried, but need no seat of their own. */
  riders?: readonly string[];
  /** Limits the default team. The checklists of the seats that it loses go to those that stay. */
  mostSeats?: number;
}

/** The seats of one focus. They are alike, so that each is a redundant run of the others. */
interface Group {
  focus: string;
  copies: number;
  checklists: string[];
  files: Set<string>;
}

/** Beyond this, each checklist gets too little of a reviewer's attention. */
const MOST_CHECKLISTS = 4;
const LARGE_TEAM = 7;
const LARGE_TEAM_EXTRAS = ['regression', 'architecture', 'performance'];
/** What a few lines can get badly wrong. Design and complexity need more code to show. */
const SMALL_CHANGE_CORE = ['regression', 'security', 'consistency'];
/** Quality reads line by line, so these suit it. The rest suit the principal. */
const LINE_LEVEL = ['consistency', 'complexity', 'performance'];

/** Who reviews which files with which checklists. Files that are left out of the diff get no seat. */
export function chooseTeam(request: TeamRequest): Seat[] {
  const needs = needsOf(request.personas, request.files, request.matches);
  const named = Object.entries(request.team ?? {}).map(([focus, copies]) => `${focus}:${copies}`);
  const sized = named.length === 0 && !request.deep;

  const groups: Group[] = [];
  const asked = [...named, ...request.add].flatMap((entry) => Object.entries(parseTeam(entry)));
  for (const [focus] of asked) checkFocus(focus, request.personas);
  if (request.deep) for (const focus of deepFocuses(needs)) seat(groups, focus, 1, needs);
  if (sized) seatDefaultTeam(groups, needs, new Set(asked.map(([focus]) => focus)));
  const unseated = sized ? shrink(groups, request.mostSeats ?? groups.length, needs) : [];
  for (const [focus, copies] of asked) seat(groups, focus, copies, needs);

  coverEveryFile(groups, needs);
  if (sized) ride(groups, 'quality', needs, 'tests');
  for (const focus of [...needs.matching, ...unseated, ...(request.riders ?? [])]) ride(groups, focus, needs);
  if (sized && needs.logic) rideSpareCore(groups, needs);

  return groups.flatMap(({ focus, copies, checklists, files }) =>
    Array.from({ length: copies }, (_, index) => ({
      name: `${focus}-${index + 1}`,
      focus,
      checklists: [...checklists],
      files: needs.paths.filter((path) => files.has(path)),
    })),
  );
}

function checkFocus(focus: string, personas: readonly Persona[]): void {
  const known = personas.map((persona) => persona.focus);
  if (known.includes(focus)) return;
  throw new MusterError(
    `There is no reviewer "${focus}".${didYouMean(focus, known)} Choose from ${known.join(', ')}, or write .muster/reviewers/${focus}.md.`,
  );
}

function deepFocuses(needs: Needs): string[] {
  return [...GENERALISTS, ...CORE, ...needs.matching, ...needs.custom];
}

/** `asked` are the focuses that will get seats of their own anyway. */
function seatDefaultTeam(groups: Group[], needs: Needs, asked: ReadonlySet<string>): void {
  seat(groups, 'principal', 1, needs);
  if (needs.size !== 'small' || !needs.logic) seat(groups, 'quality', 1, needs);
  if (needs.logic) seat(groups, 'tests', 1, needs);
  if (needs.matching.includes('security')) seat(groups, 'security', 1, needs);
  for (const focus of needs.custom) seat(groups, focus, 1, needs);
  if (needs.size !== 'small') seatSpecialists(groups, needs, asked);
  if (needs.size !== 'large' || !needs.logic) return;
  for (const focus of LARGE_TEAM_EXTRAS) if (groups.length < LARGE_TEAM) seat(groups, focus, 1, needs);
}

/** Gives the checklists that lost their seat and that the files call for. */
function shrink(groups: Group[], most: number, needs: Needs): string[] {
  if (groups.length <= most) return [];
  const keptFirst = ['principal', 'security', ...needs.custom];
  const place = ({ focus }: Group): number => (keptFirst.includes(focus) ? 0 : 1);
  const lost = groups.sort((a, b) => place(a) - place(b)).splice(most);
  return lost.flatMap(({ checklists }) => checklists).filter((focus) => !LARGE_TEAM_EXTRAS.includes(focus));
}

function seat(groups: Group[], focus: string, copies: number, needs: Needs): void {
  const seated = groups.find((group) => group.focus === focus);
  if (seated !== undefined) seated.copies = Math.max(seated.copies, copies);
  else groups.push({ focus, copies, checklists: [focus], files: new Set(needs.filesOf(focus)) });
}

/** File-chosen checklists share a seat, or two in a large change. Each is named for the one with most to read. */
function seatSpecialists(groups: Group[], needs: Needs, asked: ReadonlySet<string>): void {
  const waiting = needs.matching
    .filter((focus) => !isBroad(focus) && !asked.has(focus) && !isCarried(groups, focus))
    .sort((a, b) => needs.linesOf(b) - needs.linesOf(a));
  for (let seats = needs.size === 'large' ? 2 : 1; seats > 0; seats--) {
    const checklists = waiting.splice(0, MOST_CHECKLISTS);
    const [focus] = checklists;
    if (focus === undefined) return;
    groups.push({ focus, copies: 1, checklists, files: new Set(checklists.flatMap(needs.filesOf)) });
  }
}

/** A team of specialists alone would leave out the files that match none of them. */
function coverEveryFile(groups: Group[], needs: Needs): void {
  for (const path of needs.paths) {
    if (!groups.some((group) => group.files.has(path))) groups[0]?.files.add(path);
  }
}

/** Gives a checklist without a seat to the preferred group if it has room, else to the least burdened. */
function ride(groups: Group[], focus: string, needs: Needs, preferred?: string): void {
  if (isCarried(groups, focus)) return;
  const broad = groups.filter((group) => isBroad(group.focus));
  // Security's seat is kept to its own checklist while any other has room.
  const roomy = broad.filter((group) => group.focus !== 'security' && hasRoom(group));
  const hosts = roomy.length > 0 ? roomy : broad.length > 0 ? broad : [...groups];
  const host =
    roomy.find((group) => group.focus === preferred) ??
    hosts.sort((a, b) => a.checklists.length - b.checklists.length)[0];
  host?.checklists.push(focus);
  for (const path of needs.filesOf(focus)) host?.files.add(path);
}

/** Nothing in the change called for these, so they ride only where there is room. */
function rideSpareCore(groups: Group[], needs: Needs): void {
  for (const focus of needs.size === 'small' ? SMALL_CHANGE_CORE : CORE) {
    if (!groups.some((group) => isBroad(group.focus) && group.focus !== 'security' && hasRoom(group))) return;
    ride(groups, focus, needs, LINE_LEVEL.includes(focus) ? 'quality' : 'principal');
  }
}

function isCarried(groups: Group[], focus: string): boolean {
  return groups.some((group) => group.checklists.includes(focus));
}

function hasRoom(group: Group): boolean {
  return group.checklists.length < MOST_CHECKLISTS;
}
