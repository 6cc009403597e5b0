import type { Section } from '../../context/brief.ts';
import { describeFile, readingGuide, renderDiff } from '../../context/brief-code.ts';
import { diffSize } from '../../context/file-parts.ts';
import { linesWithin } from '../../context/lines-within.ts';
import { renderBackground, renderStandards } from '../../context/standards.ts';
import type { Flow } from '../../engine/flow.ts';
import type { Target } from '../../git/target-types.ts';
import { groupBy } from '../../group-by.ts';
import { renderKnowledge } from '../../memory/knowledge-section.ts';
import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { fence } from '../../text/fence.ts';
import { ReviewedCode } from '../review/reviewed-code.ts';
import { KINDS } from './file-kind.ts';
import type { MapTeam } from './plan.ts';
import type { Topology } from './topology.ts';

/** Past this, a narrative is cut short in other agents' briefs. */
export const LONGEST_NARRATIVE = 600;
const LIST_CHARACTERS = 40_000;
const IMPORT_CHARACTERS = 12_000;
const DIFF_CHARACTERS = 50_000;
const UNSHOWN_CHARACTERS = 6000;

/** What the agents of one map share. Each part of a brief has a budget, whatever the size of the change. */
export class Mapping {
  readonly code: ReviewedCode;
  readonly paths: string[];
  private readonly changed: Set<string>;

  constructor(
    readonly flow: Flow,
    private readonly target: Target,
    readonly computed: Topology,
    readonly team: MapTeam,
  ) {
    this.code = new ReviewedCode(flow.repo, target, computed.files);
    this.paths = computed.files.map(({ path }) => path);
    this.changed = new Set(this.paths);
  }

  /** The changed file that an agent means. */
  changedPath(stated: string): string | undefined {
    const path = this.changed.has(stated) ? stated : this.code.resolvePath(stated);
    return this.changed.has(path) ? path : undefined;
  }

  /** Likewise, for any file of the project. */
  knownPath(stated: string): string | undefined {
    const path = this.code.resolvePath(stated);
    return this.changed.has(path) || this.flow.repo.listFiles(this.target.head).has(path) ? path : undefined;
  }

  context(): Section[] {
    return [
      ['Reading the code', readingGuide(this.target)],
      ["The project's standards", renderStandards(this.team.context, this.paths)],
      renderKnowledge(this.team.knowledge, this.paths),
      ['Background', renderBackground(this.team.context)],
    ];
  }

  /** Each section gets an equal share of the room, so that the last are seen too. */
  sections({ sections, files }: Topology): Section {
    const members = groupBy(files, ({ section }) => section);
    const listed = (share: number): string[] =>
      sections.map(({ name, narrative }, at) => {
        const own = members.get(name) ?? [];
        const lines = own.map((file) => `  ${file.role}: ${describeFile(file)}`);
        const heading = `S${at + 1} ${JSON.stringify(name)}, ${count(own.length, 'file')}. ${clip(narrative, LONGEST_NARRATIVE)}`;
        return [heading.trim(), ...linesWithin(lines, share)].join('\n');
      });
    const whole = listed(Number.POSITIVE_INFINITY);
    const fitted = whole.join('\n').length <= LIST_CHARACTERS ? whole : listed(LIST_CHARACTERS / sections.length - 160);
    return ['Sections', fence(linesWithin(fitted, LIST_CHARACTERS).join('\n'), 'text')];
  }

  imports(): Section {
    const lines = [...groupBy(this.computed.edges, ({ from }) => from)].map(
      ([from, edges]) => `${from} -> ${edges.map(({ to }) => to).join(', ')}`,
    );
    const text = lines.length > 0 ? fence(linesWithin(lines, IMPORT_CHARACTERS).join('\n'), 'text') : '';
    return ['Imports between the changed files', text];
  }

  /** Entry points and core logic have the first claim on the room, the larger changes first. */
  diff(paths: readonly string[] = this.paths): Section {
    const wanted = new Set(paths);
    const files = this.computed.files
      .filter(({ path, leftOut }) => wanted.has(path) && !leftOut)
      .sort((a, b) => KINDS.indexOf(a.role) - KINDS.indexOf(b.role));
    const changes = this.code.changesOf(files.map(({ path }) => path));
    const ranks = new Map(files.map(({ path, role }) => [path, Math.max(KINDS.indexOf(role), KINDS.indexOf('core'))]));
    const claims = changes.map((file) => {
      const size = diffSize(file) + describeFile(file).length;
      // One huge file would crowd out the rest, so it takes only what they leave.
      return { file, size, rank: size > DIFF_CHARACTERS / 4 ? KINDS.length : (ranks.get(file.path) ?? 0) };
    });
    let room = DIFF_CHARACTERS;
    const unshown = new Set<string>();
    for (const { file, size } of claims.sort((a, b) => a.rank - b.rank || b.size - a.size)) {
      if (size > room) unshown.add(file.path);
      else room -= size;
    }
    const diff = renderDiff(changes.filter(({ path }) => !unshown.has(path)));
    if (unshown.size === 0) return ['The change', diff];
    const names = fence(linesWithin([...unshown], UNSHOWN_CHARACTERS).join('\n'), 'text');
    return ['The change', `${diff}\n\n### Files that did not fit here\n\nOpen those that you need.\n\n${names}`];
  }
}

/** The name of the section that an agent means by an id, such as "S2", or by its name. */
export function sectionMeant({ sections }: Topology, stated: string): string | undefined {
  const byId = sections[Number(/^s(\d+)$/i.exec(stated)?.[1]) - 1];
  return (byId ?? sections.find(({ name }) => name.toLowerCase() === stated.toLowerCase()))?.name;
}
