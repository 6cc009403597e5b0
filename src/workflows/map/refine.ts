import { groupBy } from '../../group-by.ts';
import type { MappedFile, MapSection } from '../../report/map-result.ts';
import { oneLine } from '../../text/printable.ts';
import { KINDS } from './file-kind.ts';
import type { ArchitectReport } from './reports.ts';
import { claimName } from './section-name.ts';
import type { Topology } from './topology.ts';

/** The architect's sections. The first claim on a file holds, and an unclaimed file stays in its computed section. */
export function refine(computed: Topology, report: ArchitectReport | undefined): Topology {
  if (!report) return computed;
  const taken = new Set<string>();
  const named = report.sections.map((section) => ({ ...section, name: claimName(oneLine(section.name), taken) }));
  const roles = new Map(report.roles.map(({ path, role }) => [path, role]));
  const unplaced = new Map(computed.files.map((file) => [file.path, file]));
  const members = groupBy(computed.files, ({ section }) => section);
  const pathsIn = (name: string): string[] => (members.get(name) ?? []).map(({ path }) => path);
  const files: MappedFile[] = [];
  const place = (paths: readonly string[], section: string): void => {
    for (const path of paths) {
      const file = unplaced.get(path);
      if (file) files.push({ ...file, section, role: roles.get(path) ?? file.role });
      unplaced.delete(path);
    }
  };
  for (const { name, files: paths } of named) place(paths, name);
  for (const { name, from } of named) place(from.flatMap(pathsIn), name);
  const sections: MapSection[] = named.map(({ name, narrative, suggestions }) => ({ name, narrative, suggestions }));
  for (const section of computed.sections) {
    const namesake = named.find(({ name }) => name.toLowerCase() === section.name.toLowerCase());
    if (!namesake) sections.push(section);
    place(pathsIn(section.name), (namesake ?? section).name);
  }
  return inOrder({ sections, files, edges: computed.edges });
}

/** Drops empty sections, and sorts the files by section and then by role. */
export function inOrder({ sections, files, edges }: Topology): Topology {
  const byRole = files.toSorted((a, b) => KINDS.indexOf(a.role) - KINDS.indexOf(b.role));
  const members = groupBy(byRole, ({ section }) => section);
  return {
    sections: sections.filter(({ name }) => members.has(name)),
    files: sections.flatMap(({ name }) => members.get(name) ?? []),
    edges,
  };
}
