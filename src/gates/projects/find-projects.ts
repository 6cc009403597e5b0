import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Repository } from '../../git/repository.ts';
import { shellWord } from '../../process/shell-word.ts';
import type { GateKind } from '../../store/tasks.ts';
import { decodeText } from '../../text/decode.ts';
import { cargoProject, goProject, gradleProject, mavenProject } from './compiled.ts';
import { makeProject } from './make.ts';
import { nodeProject } from './node.ts';
import type { Folder, Project } from './project.ts';
import { pythonProject } from './python.ts';

const TOOLCHAINS: [RegExp, (folder: Folder) => Project | undefined][] = [
  [/^package\.json$/, nodeProject],
  [/^Cargo\.toml$/, cargoProject],
  [/^go\.mod$/, goProject],
  [/^(pyproject\.toml|setup\.py|requirements\.txt)$/, pythonProject],
  [/^pom\.xml$/, mavenProject],
  [/^(build|settings)\.gradle(\.kts)?$/, gradleProject],
];
const NOT_A_PROJECT =
  /(^|\/)(\.[^/]*|-[^/]*|_*(tests?|fixtures?)_*|testdata|e2e|examples?|samples?|demos?|templates?|docs?|bench(marks?)?|vendor|third[_-]party|node_modules)\//;
const DEEPEST = 2;

/** The toolchains of the working tree, with their commands as run from its root. */
export function findProjects(repo: Repository): Project[] {
  const files = repo.git(['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
  const root = folderAt(repo, files, '');
  const shallow = files
    .filter((path) => path.includes('/') && path.split('/').length <= DEEPEST + 1 && !NOT_A_PROJECT.test(path))
    .sort((a, b) => a.split('/').length - b.split('/').length);
  const projects = TOOLCHAINS.flatMap(([manifest, read]) => {
    const own = read(root);
    if (own && Object.keys(own.commands).length > 0) return [own];
    const found = new Map<string, Project>();
    for (const path of shallow.filter((each) => manifest.test(posix.basename(each)))) {
      const prefix = `${posix.dirname(path)}/`;
      const project = [...found.keys()].some((outer) => prefix.startsWith(outer))
        ? undefined
        : read(folderAt(repo, files, prefix));
      if (project) found.set(prefix, under(prefix, project));
    }
    return [...found.values()];
  });

  const make = makeProject(root);
  if (!make) return projects;
  // A target says how the project wants it done, so it beats a guess. A script is no guess, and stays unless make calls it.
  for (const [kind, rule] of Object.entries(make.rules) as [GateKind, string][]) {
    for (const { source, commands } of projects)
      if (!source.endsWith('package.json') || /\b(npm|pnpm|yarn|bun)\b/i.test(rule)) delete commands[kind];
  }
  return [...projects, make];
}

function folderAt(repo: Repository, files: readonly string[], prefix: string): Folder {
  const at = (path: string): string => join(repo.root, prefix, path);
  return {
    files: files.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length)),
    has: (path) => existsSync(at(path)),
    read: (path) => (existsSync(at(path)) && statSync(at(path)).isFile() ? decodeText(readFileSync(at(path))) : ''),
  };
}

function under(prefix: string, { source, commands, testsOf }: Project): Project {
  const there = (command: string | undefined): string | undefined =>
    command && `cd ${shellWord(prefix.slice(0, -1))} && ${command}`;
  return {
    source: prefix + source,
    commands: Object.fromEntries(Object.entries(commands).map(([kind, command]) => [kind, there(command)])),
    testsOf: (files) =>
      files.every((file) => file.startsWith(prefix))
        ? there(testsOf?.(files.map((file) => file.slice(prefix.length))))
        : undefined,
  };
}
