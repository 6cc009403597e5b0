import { fileRole } from '../../context/file-role.ts';
import { groupBy } from '../../group-by.ts';
import type { MapEdge, MappedFile, MapResult } from '../../report/map-result.ts';
import { count } from '../../text/count.ts';
import { inOrder, refine } from './refine.ts';
import type { AnalystReport, ArchitectReport, MapperReport, Reports } from './reports.ts';
import type { Topology } from './topology.ts';
import { countVotes } from './votes.ts';

export type MapContent = Omit<MapResult, 'run' | 'number' | 'startedAt' | 'target' | 'byAgents' | 'failed'>;

/** Most cautious first. */
export const COVERAGES = ['none', 'partial', 'full'] as const;

/** Agents only move and describe the computed files, so each appears exactly once whatever they say. */
export function assemble(computed: Topology, requirements: string | null, reports: Reports): MapContent {
  const { architect, analysts, mappers } = reports;
  const refined = refine(computed, architect);
  const changed = new Set(computed.files.map(({ path }) => path));
  const edges = unite(computed.edges, analysts).filter(({ from, to }) => from !== to);
  const topology = inOrder({ sections: refined.sections, files: elect(refined, reports), edges });
  const runs = computed.files.some(({ path }) => !['docs', 'config'].includes(fileRole(path)));
  return {
    ...topology,
    summary: architect?.summary || computedSummary(topology),
    questions: architect?.questions ?? [],
    requirements: requirementItems(requirements, architect).map((item) => rate(item, mappers, changed)),
    judgement: (architect?.judgement ?? []).filter(({ path }) => changed.has(path)),
    manualChecks: runs ? (architect?.manualChecks ?? []) : [],
  };
}

/** Where the architect listed none, the whole text is one item. */
export function requirementItems(given: string | null, architect?: ArchitectReport): { id: string; text: string }[] {
  if (given === null) return [];
  const texts = architect?.requirements.length ? architect.requirements : [given];
  return texts.map((text, at) => ({ id: `R${at + 1}`, text }));
}

function elect(refined: Topology, { analysts, ties }: Reports): MappedFile[] {
  const votes = countVotes(refined, analysts);
  const rulings = new Map(ties?.choices.map(({ path, section }) => [path, section]));
  const remarks = groupBy(
    analysts.flatMap(({ files }) => files),
    ({ path }) => path,
  );
  return refined.files.map((file, at) => {
    const { leaders = [], chosen = [] } = votes[at] ?? {};
    const preferred = [rulings.get(file.path), file.section, ...leaders];
    const section = preferred.find((name) => name !== undefined && leaders.includes(name)) ?? file.section;
    const note = remarks.get(file.path)?.find((remark) => remark.note)?.note ?? '';
    return { ...file, section, note, dissent: chosen.filter((name) => name !== section) };
  });
}

function unite(computed: readonly MapEdge[], analysts: readonly AnalystReport[]): MapEdge[] {
  const keyOf = ({ from, to }: Pick<MapEdge, 'from' | 'to'>): string => `${from}\0${to}`;
  const edges = new Map(computed.map((edge) => [keyOf(edge), edge]));
  const claims = analysts.flatMap((report) => [...new Map(report.edges.map((edge) => [keyOf(edge), edge])).values()]);
  for (const [key, [first, second]] of groupBy(claims, keyOf)) {
    if (first) edges.set(key, { ...first, confidence: second ? 'high' : (edges.get(key)?.confidence ?? 'low') });
  }
  return [...edges.values()];
}

function rate(
  item: { id: string; text: string },
  mappers: readonly MapperReport[],
  changed: ReadonlySet<string>,
): MapResult['requirements'][number] {
  const ratings = mappers
    .flatMap((report) => report.ratings.filter(({ id }) => id === item.id))
    .sort((a, b) => COVERAGES.indexOf(a.coverage) - COVERAGES.indexOf(b.coverage));
  const { coverage = 'none', note = 'No mapper rated it, so check it yourself.' } = ratings[0] ?? {};
  const paths = [...new Set(ratings.flatMap((rating) => rating.paths))].filter((path) => changed.has(path));
  return { ...item, coverage, disputed: ratings.some((rating) => rating.coverage !== coverage), paths, note };
}

function computedSummary({ sections, files }: Topology): string {
  const lines = (side: 'added' | 'removed'): number => files.reduce((sum, file) => sum + file[side], 0);
  return `${count(files.length, 'file')} (+${lines('added')} -${lines('removed')}) in ${count(sections.length, 'section')}, grouped by imports and folders alone.`;
}
