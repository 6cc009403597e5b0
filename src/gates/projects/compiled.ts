import { posix } from 'node:path';
import { shellWord } from '../../process/shell-word.ts';
import type { Folder, Project } from './project.ts';

/** The first group of `pattern` in each file's path, or nothing if any file does not fit. */
function namesIn(files: readonly string[], pattern: RegExp): string[] | undefined {
  const names = files.flatMap((file) => pattern.exec(file)?.[1] ?? []);
  return names.length === files.length ? names : undefined;
}

export function cargoProject(folder: Folder): Project | undefined {
  if (!folder.has('Cargo.toml')) return undefined;
  const manifest = folder.read('Cargo.toml');
  const all = /^\[workspace\]/m.test(manifest) ? ' --workspace' : '';
  const clippy = /lints\.clippy/.test(manifest) || folder.has('clippy.toml') || folder.has('.clippy.toml');
  return {
    source: 'Cargo.toml',
    commands: {
      build: `cargo build${all}`,
      lint: clippy ? `cargo clippy${all}` : undefined,
      // Otherwise one failure that was there before hides every later test binary.
      test: `cargo test${all} --no-fail-fast`,
    },
    testsOf(files) {
      const names = namesIn(files, /(?:^|\/)tests\/(\w[\w-]*)\.rs$/);
      return names && `cargo test${all} ${names.map((name) => `--test ${name}`).join(' ')}`;
    },
  };
}

export function goProject(folder: Folder): Project | undefined {
  if (!folder.has('go.mod')) return undefined;
  const golangci = ['yml', 'yaml', 'toml', 'json'].some((ending) => folder.has(`.golangci.${ending}`));
  return {
    source: 'go.mod',
    // With a single main package, a plain build would leave its binary in the tree.
    commands: {
      build: 'go build -o /dev/null ./...',
      lint: golangci ? 'golangci-lint run' : 'go vet ./...',
      test: 'go test ./...',
    },
    testsOf(files) {
      const packages = new Set(files.map((file) => shellWord(`./${posix.dirname(file)}`)));
      return files.every((file) => file.endsWith('.go')) ? `go test ${[...packages].join(' ')}` : undefined;
    },
  };
}

export function mavenProject(folder: Folder): Project | undefined {
  if (!folder.has('pom.xml')) return undefined;
  const maven = folder.has('mvnw') ? './mvnw -B' : 'mvn -B';
  return {
    source: 'pom.xml',
    commands: { build: `${maven} compile`, test: `${maven} test` },
    testsOf(files) {
      const names = namesIn(files, /(?:^|\/)(\w+)\.(?:java|kt)$/);
      return names && `${maven} test -Dtest=${names.join(',')} -Dsurefire.failIfNoSpecifiedTests=false`;
    },
  };
}

export function gradleProject(folder: Folder): Project | undefined {
  const source = ['build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'].find(folder.has);
  if (!source) return undefined;
  const gradle = folder.has('gradlew') ? './gradlew' : 'gradle';
  return {
    source,
    commands: { build: `${gradle} assemble`, test: `${gradle} test --continue` },
    testsOf(files) {
      // A filter fails in each subproject that it does not match, so only the root project's tests are picked.
      const names = namesIn(files, /^src\/test\/.*?(\w+)\.(?:java|kt|groovy)$/);
      return names && `${gradle} :test ${names.map((name) => `--tests ${name}`).join(' ')}`;
    },
  };
}
