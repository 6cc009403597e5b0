import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { MusterError } from '../errors.ts';
import { installRecordPath, writeInstallRecord } from './install-record.ts';
import { Repository } from './repository.ts';
import { listWorktrees } from './worktrees.ts';

/** The hook's status for a refusal. Any other failure is Muster's own, and lets the commit through. */
export const REFUSED_STATUS = 3;

const BLOCK = `# >>> muster scope-check (\`muster init --remove\` takes this out)
muster_record="$(git rev-parse --git-common-dir)/muster/install"
if [ -f "$muster_record" ]; then
  { IFS= read -r muster_root; IFS= read -r muster_node; } < "$muster_record" || true
  [ -x "\${muster_node:-}" ] || muster_node=node
  if [ -f "$muster_root/hooks/scope-check.js" ]; then
    "$muster_node" "$muster_root/hooks/scope-check.js" || [ $? -ne ${REFUSED_STATUS} ] || exit 1
  fi
fi
# <<< muster scope-check
`;
const BLOCK_PATTERN = /^# >>> muster scope-check[\s\S]*?^# <<< muster scope-check\n/m;
const SHEBANG = '#!/bin/sh\n';
const SET_ASIDE = '.before-muster';
const CHAIN = `if [ -x "$0${SET_ASIDE}" ]; then exec "$0${SET_ASIDE}" "$@"; fi\n`;

/** Each worktree's hook file. A relative `core.hooksPath` gives each its own, and husky rewrites those in `_`. */
function hookFiles(repo: Repository): { file: string; husky: boolean }[] {
  const roots = listWorktrees(repo).map(({ root }) => root);
  const folders = [repo.root, ...roots.filter((root) => existsSync(join(root, '.git')))].map((root) =>
    resolve(root, Repository.open(root).git(['rev-parse', '--git-path', 'hooks'])),
  );
  return [...new Set(folders)].map((folder) => {
    const husky = basename(folder) === '_' && basename(dirname(folder)) === '.husky';
    return { file: join(husky ? dirname(folder) : folder, 'pre-commit'), husky };
  });
}

/** Latin-1 carries the earlier hook's bytes through unchanged. */
const read = (file: string): string => (existsSync(file) ? readFileSync(file, 'latin1') : '');

/** Husky runs its hooks through a shell, whatever their mode. */
function isRun(file: string, husky: boolean): boolean {
  return husky || process.platform === 'win32' || (existsSync(file) && (statSync(file).mode & 0o100) !== 0);
}

export function hookStates(repo: Repository): { file: string; hasCheck: boolean; runs: boolean }[] {
  return hookFiles(repo).map(({ file, husky }) => ({
    file,
    hasCheck: BLOCK_PATTERN.test(read(file)),
    runs: isRun(file, husky),
  }));
}

/** Safe to repeat. Gives the files that hold the check. */
export function installHook(repo: Repository): string[] {
  writeInstallRecord(repo);
  return hookFiles(repo).map(({ file, husky }) => {
    const text = read(file).replace(BLOCK_PATTERN, '');
    const stats = lstatSync(file, { throwIfNoEntry: false });
    const [shebang = ''] = /^#!.*\n/.exec(text) ?? [];
    const isShell = shebang === '' ? husky : /\b(ba|da|z|k)?sh\b/.test(shebang);
    // A shell script takes the block in place, since it may find its helpers by its own name.
    if (stats?.isFile() && isShell && isRun(file, husky)) {
      writeFileSync(file, shebang + BLOCK + text.slice(shebang.length), 'latin1');
      return file;
    }
    mkdirSync(dirname(file), { recursive: true });
    if (stats && lstatSync(file + SET_ASIDE, { throwIfNoEntry: false })) {
      throw new MusterError(
        `${file}${SET_ASIDE} already holds an earlier hook. Move or delete it, then run \`muster init\` again.`,
      );
    }
    if (stats) renameSync(file, file + SET_ASIDE);
    writeFileSync(file, SHEBANG + BLOCK + (stats ? CHAIN : ''));
    chmodSync(file, 0o755);
    return file;
  });
}

/** Leaves each hook as it was before. Gives the files that held the check. */
export function removeHook(repo: Repository): string[] {
  rmSync(installRecordPath(repo), { force: true });
  const holders = hookFiles(repo).filter(({ file }) => BLOCK_PATTERN.test(read(file)));
  return holders.map(({ file }) => {
    const rest = read(file).replace(BLOCK_PATTERN, '');
    if (rest === SHEBANG + CHAIN && lstatSync(file + SET_ASIDE, { throwIfNoEntry: false }))
      renameSync(file + SET_ASIDE, file);
    else if (rest === SHEBANG) rmSync(file);
    else writeFileSync(file, rest, 'latin1');
    return file;
  });
}
