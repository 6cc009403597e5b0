import { posix } from 'node:path';
import type { ChangedFile } from '../git/changed-file.ts';

/** Files that hold nothing but a tool's settings. */
const SETTINGS =
  /^((vitest|jest|playwright|cypress|eslint|ava|karma)\.(config|conf|workspace)\..+|\.(mocharc|eslintrc|nycrc|c8rc|golangci|rubocop)(\..+)?|\.(eslintignore|flake8|coveragerc|rspec)|biome\.jsonc?|tsconfig(\..+)?\.json|\.?(pytest|tox|mypy)\.ini|noxfile\.py|\.?(ruff|clippy|nextest)\.toml|phpunit\.xml(\.dist)?|junit-platform\.properties|mvnw|gradlew)$/;

/** In shared files: the lines that define a gate, and the headings of the parts in which every line does. */
const SHARED: { file: RegExp; line: RegExp; heading?: RegExp; part?: RegExp }[] = [
  {
    file: /^(package|composer)\.json$/,
    line: /"(pre|post)?(tests?|lint|build|compile|type-?check|check(-types)?|tsc|coverage)(:[\w:-]+)?"\s*:\s*"(?![\^~]?\d)|"(test(Match|Regex|PathIgnorePatterns)|coverageThreshold)"/,
    heading: /^( {2}| {4}|\t)"[^"]+": *[{[]/,
    part: /"(jest|mocha|ava|eslintConfig|c8|nyc)"/,
  },
  {
    file: /^(GNUm|M|m)akefile$/,
    line: /^\w*(TEST|LINT)\w* *[:?+]?=/,
    heading: /^[\w.%$][^=]*:(?!=)|^\w+ *[:?+]?=/,
    part: /^(build|all|tests?|check|lint|vet|type-?check|mypy)\b/,
  },
  {
    file: /^(pyproject\.toml|setup\.cfg)$/,
    line: /^(addopts|testpaths|python_files|norecursedirs|ignore_errors|fail_under)\b/,
    heading: /^\[/,
    part: /pytest|ruff|mypy|flake8|coverage/,
  },
  {
    file: /^conftest\.py$/,
    line: /collect_ignore|pytest_(ignore_collect|collection_modifyitems|runtest_makereport|sessionfinish)/,
  },
  {
    file: /^Cargo\.toml$/,
    line: /^(test|doctest|harness|autotests|default-members) *=/,
    heading: /^\[/,
    part: /lints/,
  },
  {
    file: /^pom\.xml$/,
    line: /surefire|failsafe|skipTests|maven\.test\.|testFailureIgnore|<skip>|<excludes?>|<excludedGroups>/,
  },
  {
    file: /^build\.gradle(\.kts)?$/,
    line: /ignoreFailures|excludeTe?[as]|useJUnit|\btest\.(enabled|onlyIf)/,
    heading: /^\w.*\{/,
    part: /\b[tT]est\b/,
  },
  { file: /^vite\.config\./, line: /\btest *:|passWithNoTests/, heading: /^( {2}|\t)\w+:/, part: /\btest:/ },
  {
    file: /^\.muster\/config\.toml$/,
    line: /^(gates\b|(build|typecheck|lint|test|test_file|security|coverage) *=)/,
    heading: /^\[/,
    part: /^\[gates/,
  },
];

/** Whether a change alters what a gate runs or accepts. */
export function editsGate({ path, oldPath, status, hunks }: ChangedFile): boolean {
  if ([path, oldPath].some((each) => SETTINGS.test(posix.basename(each)))) return true;
  const rule = SHARED.find(({ file }) => file.test(posix.basename(oldPath)) || file.test(oldPath));
  if (!rule) return false;
  if (status === 'renamed') return true;
  // A line that only moved, or gained a comma, is on both sides.
  const balance = new Map<string, number>();
  for (const hunk of hunks) {
    let inside = rule.part?.test(hunk.heading) ?? false;
    for (const marked of hunk.lines) {
      const text = marked.slice(1);
      if (rule.heading?.test(text)) inside = rule.part?.test(text) ?? false;
      const key = text.trim().replace(/,$/, '');
      if (marked[0] === ' ' || /^(#.*|[\]}]?)$/.test(key) || !(inside || rule.line.test(text))) continue;
      balance.set(key, (balance.get(key) ?? 0) + (marked[0] === '+' ? 1 : -1));
    }
  }
  return [...balance.values()].some((difference) => difference !== 0);
}
