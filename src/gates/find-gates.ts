import type { Config } from '../config/schema.ts';
import type { Repository } from '../git/repository.ts';
import type { GateCommand } from './gate.ts';
import { findProjects } from './projects/find-projects.ts';

const FOUND = ['build', 'typecheck', 'lint', 'test'] as const;

/** The project's gates, in the order that they run. A mixed project has several of one kind. */
export function findGates(repo: Repository, config: Config): GateCommand[] {
  const projects = FOUND.every((kind) => config.gates[kind] !== undefined) ? [] : findProjects(repo);
  return ([...FOUND, 'security', 'coverage'] as const).flatMap((kind): GateCommand[] => {
    const set = config.gates[kind]?.trim();
    if (set !== undefined) return set ? [{ kind, command: set, source: 'config' }] : [];
    return projects.flatMap(({ source, commands: { [kind]: command } }) =>
      command ? [{ kind, command, source }] : [],
    );
  });
}
