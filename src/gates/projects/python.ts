import { shellWord } from '../../process/shell-word.ts';
import type { Folder, Project } from './project.ts';

const MANIFESTS = [
  'pyproject.toml',
  'setup.cfg',
  'setup.py',
  'tox.ini',
  'pytest.ini',
  'requirements.txt',
  'requirements-dev.txt',
];
const TEST_FILE = /(^|\/)(test[^/]*|[^/]*_test)\.py$/;
const NOT_OURS = /(^|\/)(fixtures?|testdata|examples?|vendor|node_modules|site-packages)\//;
const TESTS_READ = 20;

export function pythonProject(folder: Folder): Project | undefined {
  const manifest = MANIFESTS.find((name) => folder.has(name));
  const tests = folder.files.filter(
    (path) => TEST_FILE.test(path) && !NOT_OURS.test(path) && (manifest || /^(tests?\/|[^/]+$)/.test(path)),
  );
  const source = manifest ?? tests[0];
  if (source === undefined) return undefined;
  const settings = MANIFESTS.map((name) => folder.read(name)).join('\n');
  const venv = ['.venv', 'venv'].find((name) => folder.has(`${name}/bin/python`));
  const poetry = folder.has('poetry.lock') || /^\[tool\.poetry\]/m.test(settings);
  const manager = folder.has('uv.lock') ? 'uv run ' : poetry ? 'poetry run ' : '';
  const python = manager ? `${manager}python` : venv ? `${venv}/bin/python` : 'python3';
  const tool = (name: string): string => (manager || !venv ? manager + name : `${venv}/bin/${name}`);

  const commands: Project['commands'] = {};
  if (/^\[tool\.ruff/m.test(settings) || folder.has('ruff.toml') || folder.has('.ruff.toml'))
    commands.lint = `${tool('ruff')} check --no-fix .`;
  else if (/^\[flake8\]/m.test(settings) || folder.has('.flake8')) commands.lint = tool('flake8');
  const mypy = settings + folder.read('mypy.ini') + folder.read('.mypy.ini');
  if (/^\[(tool\.)?mypy\]/m.test(mypy))
    commands.typecheck =
      tool('mypy') + (/^\[(tool\.)?mypy\](\n(?!\[).*)*\n(files|packages) *=/m.test(mypy) ? '' : ' .');
  if (tests.length === 0) return { source, commands };

  const texts = tests.slice(0, TESTS_READ).map((path) => folder.read(path));
  const pytest =
    /pytest/.test(settings) ||
    folder.has('pytest.ini') ||
    folder.files.some((path) => /(^|\/)conftest\.py$/.test(path)) ||
    texts.some((text) => /^(import pytest|from pytest|(async )?def test_)/m.test(text)) ||
    !texts.some((text) => /unittest|TestCase/.test(text));
  const django = !pytest && folder.has('manage.py');
  const runner = django ? `${python} manage.py test` : `${python} -m ${pytest ? 'pytest' : 'unittest'}`;
  commands.test = pytest || django ? runner : runner + discovery(folder, tests);
  const testsOf = (files: readonly string[]): string | undefined =>
    !django && files.every((file) => file.endsWith('.py')) ? `${runner} ${files.map(shellWord).join(' ')}` : undefined;
  return { source, commands, testsOf };
}

/** By itself unittest looks only into packages, and only at test*.py. */
function discovery(folder: Folder, [first = '']: readonly string[]): string {
  const parts = first.split('/');
  const name = parts.pop() ?? '';
  const start = parts.findLastIndex((_, at) => !folder.has(`${parts.slice(0, at + 1).join('/')}/__init__.py`));
  const where = start < 0 ? '' : ` -s ${shellWord(parts.slice(0, start + 1).join('/'))}`;
  const pattern = name.startsWith('test') ? '' : " -p '*_test.py'";
  return where || pattern ? ` discover${where}${pattern}` : '';
}
