import { MusterError } from '../../errors.ts';
import { shellWord } from '../../process/shell-word.ts';
import { narrowScript } from './narrow-script.ts';
import type { Folder, Project } from './project.ts';

const EXEC = { npm: 'npx --no-install', pnpm: 'pnpm exec', yarn: 'yarn run', bun: 'bun run' };
type Manager = keyof typeof EXEC;
const LOCKS: [string, Manager][] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
];
const NAMES = {
  build: ['build', 'compile'],
  typecheck: ['typecheck', 'type-check', 'check-types', 'check:types', 'types:check', 'test:types', 'tsc'],
  lint: ['lint', 'lint:check', 'lint:ci', 'check:lint', 'eslint', 'format:check', 'lint:fix'],
  test: ['test', 'test:ci', 'test:run', 'test:unit', 'tests'],
};
const PLACEHOLDER = /no test specified|^\s*(echo\b[^&|;]*|true|exit 0)?\s*$/;
/** Runners that watch by default, such as vitest, stop doing so because gates run with CI set. */
const WATCHES =
  /--watch(All)?(?![\w-]|[= ]false)|\bnodemon\b|\bvitest (watch|dev)\b|\b(tsc|mocha|rollup|vitest)\b[^&|;]* -w\b/;
const REWRITES = /--(fix|write|apply(-unsafe)?)(?![\w-])/;

export function nodeProject(folder: Folder): Project | undefined {
  if (!folder.has('package.json')) return undefined;
  const manifest = readManifest(folder);
  const scripts = new Map(Object.entries(manifest.scripts ?? {}).map(([name, line]) => [name, String(line)]));
  const declared = /^(npm|pnpm|yarn|bun)@/.exec(String(manifest.packageManager))?.[1] as Manager | undefined;
  const manager = declared ?? LOCKS.find(([lock]) => folder.has(lock))?.[1] ?? 'npm';
  /** A script, with the scripts that it calls. */
  const whole = (name: string, depth = 0): string => {
    const line = scripts.get(name) ?? '';
    const called = depth < 3 ? [...line.matchAll(/\b(?:npm|pnpm|yarn|bun) (?:run )?([\w:.-]+)/g)] : [];
    return [line, ...called.map(([, other = '']) => whole(other, depth + 1))].join(' ; ');
  };
  const usable = (name: string): boolean => !PLACEHOLDER.test(scripts.get(name) ?? '') && !WATCHES.test(whole(name));
  const chosen = (kind: keyof typeof NAMES): string | undefined => {
    const names = NAMES[kind].filter(usable);
    return names.find((name) => !REWRITES.test(whole(name))) ?? names[0];
  };
  const commands: Project['commands'] = {};
  for (const kind of ['build', 'typecheck', 'lint', 'test'] as const) {
    const name = chosen(kind);
    // `bun test` is bun's own runner, not the script.
    if (name)
      commands[kind] = name === 'test' && manager !== 'bun' ? `${manager} test` : `${manager} run ${shellWord(name)}`;
  }
  const hasTypeScript = 'typescript' in { ...manifest.dependencies, ...manifest.devDependencies };
  if (hasTypeScript && folder.has('tsconfig.json') && !/\b(vue-)?tsc\b/.test(whole(chosen('build') ?? '')))
    commands.typecheck ??= `${EXEC[manager]} tsc --noEmit`;
  const test = chosen('test');
  return {
    source: 'package.json',
    commands,
    testsOf: (files) =>
      test && !scripts.has(`pre${test}`) ? narrowScript(scripts.get(test) ?? '', files, EXEC[manager]) : undefined,
  };
}

function readManifest(
  folder: Folder,
): Partial<Record<'scripts' | 'dependencies' | 'devDependencies' | 'packageManager', object>> {
  try {
    return JSON.parse(folder.read('package.json')) ?? {};
  } catch {
    throw new MusterError('A package.json is not valid JSON, so its gates are unknown. Correct it.');
  }
}
