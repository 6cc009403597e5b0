import type { GateKind } from '../../store/tasks.ts';
import type { Folder, Project } from './project.ts';

const TARGETS: [GateKind, string[]][] = [
  ['build', ['build', 'all']],
  ['typecheck', ['typecheck', 'type-check', 'mypy']],
  ['lint', ['lint', 'vet']],
  ['test', ['test', 'tests', 'check']],
];

export interface MakeProject extends Project {
  /** The rule behind each command. */
  rules: Partial<Record<GateKind, string>>;
}

export function makeProject(folder: Folder): MakeProject | undefined {
  const source = ['GNUmakefile', 'Makefile', 'makefile'].find((name) => folder.files.includes(name));
  if (!source) return undefined;
  const rules = new Map<string, string>();
  for (const [rule, names = ''] of folder.read(source).matchAll(/^(\w[\w ./-]*)::?(?![:=]).*(?:\r?\n\t.*)*/gm))
    for (const name of names.trim().split(/ +/)) rules.set(name, (rules.get(name) ?? '') + rule);
  const project: MakeProject = { source, commands: {}, rules: {} };
  for (const [kind, names] of TARGETS) {
    const target = names.find((name) => rules.has(name));
    if (!target) continue;
    project.commands[kind] = `make ${target}`;
    project.rules[kind] = rules.get(target);
  }
  return project;
}
