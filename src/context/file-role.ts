const TEST = [
  /(^|\/)(tests?|__tests__|__mocks__|__snapshots__|e2e|testdata|cypress)\//i,
  /(^|\/)(test_[^/]*|tests?\.\w+|conftest\.py)$/,
  /[._-](tests?|spec|cy)\.\w+$/,
  /(Tests?|Spec|[a-z]IT)\.(java|kt|scala|groovy|cs|php|swift)$/,
  /(^|\/)spec\/.*\.(rb|[jt]s)$|\.Tests?\//,
];
const DOCS = [
  /\.(md|mdx|markdown|rst|adoc|asciidoc|txt)$/i,
  /(^|\/)(README|LICEN[CS]E|COPYING|NOTICE|AUTHORS|CHANGELOG|CHANGES|CONTRIBUTING)(-[\w-]+)?$/,
];
/** Text files that a tool reads. */
const BUILD_TEXT = /(^|\/)((requirements|constraints)([^/]*|\/[^/]+)|[^/]*-requirements|CMakeLists|robots)\.txt$/;
const CONFIG = [
  /\.(json[c5]?|ya?ml|toml|ini|cfg|conf|properties|xml|plist|lock|env|gradle(\.kts)?|csproj|sln|tfvars)$/i,
  /(^|\/)(\.[^/]+|Dockerfile[^/]*|Makefile|Procfile|Gemfile|Pipfile|CODEOWNERS|go\.(mod|sum|work))$/,
  /(^|\/)(vite|vitest|jest|webpack|rollup|babel|eslint|prettier|postcss|tailwind|next|playwright)\.config\.\w+$/,
];

/** What a file is for, by its path alone. In doubt it is code, which gets the closest review. */
export function fileRole(path: string): 'test' | 'docs' | 'config' | 'code' {
  const fits = (patterns: RegExp[]): boolean => patterns.some((pattern) => pattern.test(path));
  if (BUILD_TEXT.test(path)) return 'config';
  if (fits(DOCS)) return 'docs';
  if (fits(TEST)) return 'test';
  return fits(CONFIG) ? 'config' : 'code';
}
