import { posix } from 'node:path';
import { fileRole } from '../../context/file-role.ts';
import type { FileEntry } from '../../git/changed-file.ts';
import { groupBy } from '../../group-by.ts';
import type { MapResult } from '../../report/map-result.ts';
import { count } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { fileKind, KINDS } from './file-kind.ts';
import { readingOrder } from './reading-order.ts';
import { claimName, sectionName } from './section-name.ts';
import { READABLE, splitByFolder } from './split-by-folder.ts';
import { testSubjects } from './test-subjects.ts';

export type Topology = Pick<MapResult, 'sections' | 'files' | 'edges'>;
type Links = (path: string) => readonly string[];

interface Part {
  name: string;
  about: string;
  paths: string[];
}

/** Past this many, a section for each folder of unconnected files is clutter. */
const MOST_LOOSE_FOLDERS = 6;

/** The map that needs no agent. `graph` gives what each changed file imports. */
export function computeTopology(change: readonly FileEntry[], graph: ReadonlyMap<string, readonly string[]>): Topology {
  const entries = new Map(change.map((file) => [file.path, file]));
  const byRole = groupBy(change, ({ path, leftOut }) => (leftOut ? 'left out' : fileRole(path)));
  const having = (role: ReturnType<typeof fileRole> | 'left out'): string[] =>
    (byRole.get(role) ?? []).map(({ path }) => path);
  const code = new Set(having('code'));
  const imports: Links = (path) => graph.get(path) ?? [];
  const uses: Links = (path) => (code.has(path) ? imports(path).filter((used) => code.has(used)) : []);
  const used = new Set([...code].flatMap(uses));
  const subjects = testSubjects(having('test'), [...code], imports);
  const testsOf = groupBy([...subjects.keys()], (test) => subjects.get(test));
  const weigh = (path: string): number => 1 + (testsOf.get(path)?.length ?? 0);

  const apart = (title: string, paths: string[]): Part[] => {
    const parts = splitByFolder(paths, () => 1);
    return parts.map((some) => ({
      name: parts.length > 1 ? `${title}: ${sectionName(some)}` : title,
      about: '',
      paths: some,
    }));
  };
  const strayTests = having('test').filter((test) => !subjects.has(test));
  const parts = [
    ...codeParts([...code], uses, weigh).map((part) => ({
      ...part,
      paths: [...part.paths, ...part.paths.flatMap((path) => testsOf.get(path) ?? [])],
    })),
    ...apart('Configuration', having('config')),
    ...apart(subjects.size > 0 ? 'Other tests' : 'Tests', strayTests),
    ...apart('Documentation', having('docs')),
    ...apart('Generated, binary and excluded files', having('left out')),
  ];

  const topology: Topology = { sections: [], files: [], edges: [] };
  const taken = new Set<string>();
  for (const { name: wanted, about, paths } of parts) {
    const name = claimName(oneLine(wanted), taken);
    const files = paths
      .flatMap((path) => entries.get(path) ?? [])
      .map((file) => {
        const role = fileKind(file, !used.has(file.path) && uses(file.path).length > 0);
        return { ...file, section: name, role, note: '', dissent: [] };
      });
    topology.sections.push({ name, narrative: about, suggestions: [] });
    topology.files.push(...files.sort((a, b) => KINDS.indexOf(a.role) - KINDS.indexOf(b.role)));
  }
  topology.edges = topology.files.flatMap(({ path: from }) =>
    imports(from)
      .filter((to) => entries.has(to))
      .map((to) => ({ from, to, label: 'imports', confidence: 'computed' as const })),
  );
  return topology;
}

/** The largest body of connected code comes first, and files that touch no other come last. */
function codeParts(code: readonly string[], uses: Links, weigh: (path: string) => number): Part[] {
  const all = components(code, uses);
  const bodies = all.filter((body) => body.length > 1).sort((a, b) => b.length - a.length);
  // A large body is divided by folder anyway, so it takes in its folders' other files.
  const large = bodies.filter((body) => body.length > READABLE).reverse();
  const hosts = new Map(large.flatMap((body) => body.map((path) => [posix.dirname(path), body] as const)));
  const loose: string[] = [];
  for (const path of all.filter((body) => body.length === 1).flat())
    (hosts.get(posix.dirname(path)) ?? loose).push(path);

  const connected = bodies.flatMap((body) => {
    // Ordered first, so that a crowded folder is cut between chains of imports and not by the alphabet.
    const chains = [...groupBy(body, posix.dirname).values()].flatMap((paths) => readingOrder(paths, uses));
    const parts = splitByFolder(chains, weigh).map((paths) => readingOrder(paths, uses));
    const partOf = new Map(parts.flatMap((part) => part.map((path) => [path, part] as const)));
    const ordered = readingOrder(parts, (part) => part.flatMap(uses).map((path) => partOf.get(path) ?? part));
    return ordered.map((paths) => {
      const others = new Set(paths.flatMap(uses).map((path) => partOf.get(path)));
      others.delete(paths);
      const about = others.size > 0 ? `This code imports changes from ${count(others.size, 'other section')}.` : '';
      return { name: sectionName(paths), about, paths };
    });
  });
  const folders = [...groupBy(loose, posix.dirname).values()];
  const alone = (folders.length > MOST_LOOSE_FOLDERS ? [loose] : folders).flatMap((some) => splitByFolder(some, weigh));
  const about = bodies.length > 0 ? 'No import was found between this and the other changed code.' : '';
  return [...connected, ...alone.map((paths) => ({ name: sectionName(paths), about, paths }))];
}

function components(paths: readonly string[], uses: Links): string[][] {
  const neighbours = new Map(paths.map((path) => [path, [...uses(path)]]));
  for (const path of paths) for (const used of uses(path)) neighbours.get(used)?.push(path);
  const firstOf = new Map<string, string>();
  for (const first of paths) {
    const open = [first];
    for (let path = open.pop(); path !== undefined; path = open.pop()) {
      if (firstOf.has(path)) continue;
      firstOf.set(path, first);
      open.push(...(neighbours.get(path) ?? []));
    }
  }
  return [...groupBy(paths, (path) => firstOf.get(path)).values()];
}
