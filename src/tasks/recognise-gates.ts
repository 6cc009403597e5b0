import { type Invocation, readOptions } from '../guard/shell/invocation.ts';
import type { GateKind } from '../store/tasks.ts';

/** A program and its first operands, in the order that they are tried. */
const TOOLS: [RegExp, GateKind][] = [
  [/^(c8|nyc|coverage (run|report)|cargo (tarpaulin|llvm-cov))( |$)/, 'coverage'],
  [
    /^(vitest|jest|mocha|ava|tap|uvu|jasmine|karma|pytest|py\.test|unittest|tox|nox|rspec|cucumber|phpunit|pest|behat|paratest|gotestsum|ctest|cypress run|cargo nextest)( |$)/,
    'test',
  ],
  [/^(playwright|go|cargo|deno|bun|dotnet|ng|rails|artisan|manage\.py) test( |$)/, 'test'],
  [
    /^(tsc|tsgo|vue-tsc|svelte-check|flow|mypy|pyright|pyre|phpstan|psalm|srb tc|(cargo|deno|steep|ty) check)( |$)/,
    'typecheck',
  ],
  [
    /^(eslint|oxlint|stylelint|standard|xo|biome (check|lint|ci)|ruff check|flake8|pylint|golangci-lint|staticcheck|go vet|cargo clippy|rubocop|standardrb|phpcs|checkstyle|ktlint|shellcheck|(deno|ng|next) lint)( |$)/,
    'lint',
  ],
  [
    /^((npm|pnpm|yarn|cargo|bundle|composer) audit|cargo deny|pip-audit|bandit|safety|semgrep|snyk|trivy|gosec|govulncheck|brakeman|bundler?-audit|gitleaks|osv-scanner)( |$)/,
    'security',
  ],
  [/^(webpack|rollup|tsup|javac|rustc|(go|cargo|vite|next|nuxt|ng|dotnet|gem|poetry|uv|hatch) build)( |$)/, 'build'],
];

/** The names that projects give their scripts and build targets. */
const TARGETS: [RegExp, GateKind][] = [
  [/cover(age)?\b|\bcov\b|jacoco/i, 'coverage'],
  [/type-?check|check[-:]?types|^(types|tsc|mypy|phpstan|analy[sz]e)$/i, 'typecheck'],
  [/(^|[-:_])(lint|eslint|clippy|vet|rubocop|checkstyle|spotlessCheck)($|[-:_])|^(format|fmt)[-:]check$/i, 'lint'],
  [/^(audit|security|dependency-?check)/i, 'security'],
  [/(^|[-:_])(tests?|specs?|e2e)($|[-:_])|^(t|check|verify)$|[a-z]Test$/, 'test'],
  [/(^|[-:_])(build|compile|assemble|package)($|[-:_])/i, 'build'],
];

const TASK_RUNNER = /^(make|just|task|rake|turbo|nx|mvnw?|gradlew?)$/;
const PACKAGE_MANAGER = /^(npm|pnpm|yarn|bun|composer)$/;
const MANAGES_PACKAGES =
  /^(i|install|ci|add|remove|rm|uninstall|update|upgrade|require|view|info|why|ls|list|init|create|link|exec|dlx)$/;
/** These runs judge nothing, or never end. */
const NO_VERDICT = /^(--(help|version|watch(All)?|init|list(-?tests)?|collect-only|co|dry-run|no-run|showConfig)|-h)$/i;

function firstOf(table: [RegExp, GateKind][], text: string): GateKind[] {
  const kind = table.find(([pattern]) => pattern.test(text))?.[1];
  return kind ? [kind] : [];
}

/** The gates that a program runs, if any. */
function gatesOf({ name, args }: Pick<Invocation, 'name' | 'args'>): GateKind[] {
  if (args.some((arg) => NO_VERDICT.test(arg))) return [];
  const valued = '-C -f -j -w -F --prefix --filter --workspace --cwd --dir';
  const { operands } = readOptions(
    args.filter((arg) => arg !== '-pl' && !arg.startsWith('+')),
    /^(python|php)/.test(name) ? '' : valued,
  );
  const [first = '', ...rest] = operands;
  const asTool = (): GateKind[] =>
    gatesOf({ name: first.replace(/^.*\//, ''), args: args.slice(args.indexOf(first) + 1) });
  if (name === 'node') return args.includes('--test') ? ['test'] : /node_modules/.test(first) ? asTool() : [];
  if (/^(python[\d.]*|php)$/.test(name)) return first === 'build' ? ['build'] : first ? asTool() : [];
  if (/^(prettier|black|gofmt|isort)$/.test(name) || first === 'fmt' || first === 'format')
    return args.includes('--check') ? ['lint'] : [];

  const tool = firstOf(TOOLS, [name, ...operands.slice(0, 2)].join(' '));
  if (tool[0] === 'test' && args.some((arg) => /^(--coverage|--cov|-cover)/.test(arg))) return ['test', 'coverage'];
  if (tool.length > 0) return tool;
  if (TASK_RUNNER.test(name)) {
    return name === 'make' && operands.length === 0
      ? ['build']
      : [...new Set(operands.flatMap((target) => firstOf(TARGETS, target)))];
  }
  if (!PACKAGE_MANAGER.test(name) || first === '' || MANAGES_PACKAGES.test(first)) return [];
  const script = /^run(-script)?$/.test(first) ? rest[0] : first === 'workspace' ? rest.at(-1) : first;
  if (script === undefined || /watch/.test(script)) return [];
  const named = firstOf(TARGETS, script);
  return named.length > 0 || script !== first ? named : asTool();
}

/** Programs that surround a gate, and are not why a line failed. */
const BYSTANDER = /^(|cd|pushd|popd|pwd|export|set|unset|source|\.|echo|printf|true|tee|tail|head|cat|mkdir|sleep)$/;

export interface GateRun {
  kind: GateKind;
  outcome: 'pass' | 'fail' | 'unknown';
}

/** What a line's exit status proves about each gate in it. `succeeded` is undefined when it has none yet. */
export function gateRuns(invocations: readonly Invocation[], succeeded: boolean | undefined): GateRun[] {
  const suspects = invocations.filter(({ exposed, name }) => exposed && !BYSTANDER.test(name));
  const runs = new Map<GateKind, GateRun['outcome']>();
  for (const invocation of invocations) {
    for (const kind of gatesOf(invocation)) {
      const alone = suspects.every((suspect) => gatesOf(suspect).includes(kind));
      const known = invocation.exposed && succeeded !== undefined && (succeeded || alone);
      if (runs.get(kind) !== 'unknown') runs.set(kind, known ? (succeeded ? 'pass' : 'fail') : 'unknown');
    }
  }
  return [...runs].map(([kind, outcome]) => ({ kind, outcome }));
}
