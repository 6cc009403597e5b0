import type { LeftOutReason } from './changed-file.ts';

const words = (text: string): string[] => text.trim().split(/\s+/);

const LOCKFILES = new Set(
  words(`
    package-lock.json npm-shrinkwrap.json yarn.lock pnpm-lock.yaml shrinkwrap.yaml bun.lock bun.lockb deno.lock
    Cargo.lock go.sum go.work.sum Gopkg.lock glide.lock
    poetry.lock Pipfile.lock pdm.lock uv.lock pixi.lock pylock.toml conda-lock.yml requirements.lock
    Gemfile.lock gems.locked Berksfile.lock composer.lock symfony.lock mix.lock rebar.lock pubspec.lock
    Podfile.lock Package.resolved Cartfile.resolved packages.lock.json project.lock.json paket.lock
    flake.lock devbox.lock devenv.lock mise.lock .terraform.lock.hcl Chart.lock MODULE.bazel.lock
    conan.lock vcpkg-lock.json stack.yaml.lock cabal.project.freeze renv.lock cpanfile.snapshot shard.lock
  `),
);
const MANIFESTS = words(`
  package.json go.mod Cargo.toml composer.json Gemfile pyproject.toml setup.py pom.xml build.gradle build.gradle.kts
`);

const VENDORED =
  /(^|\/)(node_modules|bower_components|jspm_packages|site-packages|\.venv|Pods|Godeps|_vendor|Carthage\/(Checkouts|Build)|\.yarn\/(cache|releases|plugins|sdks)|(assets|static|public|wwwroot)\/((js|css)\/)?vendor)\//;
const MINIFIED = /[.-]min\.([cm]?js|css)$/;
const GENERATED = [
  /\.([cm]?js|css|d\.ts)\.map$|\.tsbuildinfo$|^\.pnp\.(c?js|loader\.mjs)$/,
  /\.pb(\.gw)?\.(go|cc|h|swift|dart)$|_pb2(_grpc)?\.pyi?$|_pb\.(js|ts|d\.ts|rb)$/,
  /[._]generated\.\w+$|\.gen\.(go|tsx?)$|^zz_generated|\.(g|freezed)\.dart$|\.([dD]esigner|g)\.(cs|vb)$/,
];
const TOOL_OUTPUT = /(^|\/)(__generated__|\.next|\.nuxt|\.svelte-kit)\//;

/** What a path alone says. `exists` tells whether the project has a given file. */
export function reasonByName(path: string, exists: (path: string) => boolean): LeftOutReason | undefined {
  const folders = path.split('/');
  const name = folders.pop() ?? '';
  // Names that source folders have too: they count only at the top of the repository or of a package.
  const inTopFolder = (pattern: RegExp): boolean =>
    folders.some((folder, depth) => {
      if (!pattern.test(folder)) return false;
      const above = folders.slice(0, depth);
      return depth === 0 || (!above.includes('src') && MANIFESTS.some((each) => exists([...above, each].join('/'))));
    });

  if (LOCKFILES.has(name) || name.endsWith('.lockfile')) return 'lockfile';
  if (VENDORED.test(path) || inTopFolder(/^(vendor|vendored|(third|3rd)[-_]?party)$/i)) return 'vendored';
  if (MINIFIED.test(name)) return 'minified';
  if (GENERATED.some((pattern) => pattern.test(name)) || TOOL_OUTPUT.test(path)) return 'generated';
  // Many projects keep their build scripts in build/, so there only what a bundler emits counts.
  const isBundled = /\.([cm]?js|css|html|d\.ts)$/.test(name) && !/\.conf(ig)?\./.test(name);
  return inTopFolder(isBundled ? /^(dist|build)$/ : /^dist$/) ? 'generated' : undefined;
}
