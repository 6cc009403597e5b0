import { fileRole } from '../../context/file-role.ts';
import { Imports, readsImports } from '../../context/imports/graph.ts';
import { languageOf } from '../../context/language.ts';
import type { Workspace } from '../../engine/workflow.ts';

/**
 * Those of `others` that a change to `paths` may need in order to work, in any of the revisions: what it imports, what
 * imports it, and whatever code or configuration has ties that cannot be read.
 */
export function entangled(
  workspace: Workspace,
  revisions: readonly string[],
  paths: readonly string[],
  others: readonly string[],
): string[] {
  const live = others.filter((path) => !path.startsWith('.') && fileRole(path) !== 'docs');
  if (live.length === 0 || paths.every((path) => fileRole(path) === 'docs')) return [];
  const graphs = revisions.map((revision) => new Imports(workspace, revision, []));
  const needed = reach(graphs, paths);
  const isText = (path: string): boolean => revisions.some((each) => workspace.repo.readText(each, path) !== null);
  return live.filter((path) => {
    if (needed.has(path)) return true;
    if (!readsImports(path) || fileRole(path) === 'config') return isText(path);
    // In these languages the files of a folder use each other with no import.
    if (['go', 'java'].includes(languageOf(path)) && [...needed].some((each) => folderOf(each) === folderOf(path))) {
      return true;
    }
    const used = reach(graphs, [path]);
    return paths.some((each) => used.has(each));
  });
}

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

function reach(graphs: readonly Imports[], from: readonly string[]): Set<string> {
  const seen = new Set(from);
  for (let edge = [...from]; edge.length > 0; ) {
    const imported = graphs.flatMap((graph) => [...graph.of(edge).values()].flat());
    edge = [...new Set(imported)].filter((path) => !seen.has(path));
    for (const path of edge) seen.add(path);
  }
  return seen;
}
