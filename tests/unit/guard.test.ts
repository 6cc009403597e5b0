// Every command here is text for the guard. None is ever run.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEFAULT_HOOK_SETTINGS } from '../../src/config/hook-settings.ts';
import { judgeCommand } from '../../src/guard/judge.ts';
import { placeAt } from '../../src/guard/paths.ts';
import { seeded } from '../support/random.ts';
import { makeRepo } from '../support/repo.ts';

const repo = makeRepo({ 'src/a.js': '', 'docs/a.md': '' }).branch('docs').branch('topic');
symlinkSync('/srv/data', join(repo.dir, 'link'));
const PLACE = placeAt(repo.dir, repo.dir, { HOME: '/home/dev' });
const decide = (command, place = PLACE, settings = {}) =>
  judgeCommand(command, place, { ...DEFAULT_HOOK_SETTINGS, ...settings }).ruling?.decision ?? 'pass';
const lines = (text) => text.trim().split('\n');

const DENIED = lines(String.raw`
rm -Rf "${'$'}{HOME}"/
rm --rec ~/.*
cd src && rm -r ..
cd / && rm -rf *
rm -rf {dist,.git}
rm -rf .g*
rm -rf "$(git rev-parse --show-toplevel)"
d=/usr; rm -rf $d
for d in dist ~; do rm -rf "$d"; done
r\m -rf '/'
find . -name .git -exec rm -rf {} +
find ~ -type f | xargs rm
ls | xargs rm -rf
rsync -a --delete empty/ ~/
python3 -c "import shutil; shutil.rmtree('/opt')"
python3 -c "import subprocess; subprocess.run(['rm', '-rf', '/bin'])"
node -e "fs.rmSync(require('os').homedir(), { recursive: true })"
echo 'rm -rf ~' | sh
echo cm0gLXJmIH4= | base64 -d | bash
sh -c 'rm -rf "$1"' _ ~
cat image.iso > /dev/disk2
cp image.iso /dev/sdz
mkswap /dev/vdb2
boom() { boom & boom; }; boom
chown -R dev ~
git push --force-with-lease upstream HEAD:refs/heads/production
git push -d origin release/2/hotfix
git push --mirror
GIT push origin :develop
mv ~ /dev/null
badblocks -wsv /dev/sdz
git ls-files | xargs rm
git branch -D staging
`);

const ASKED = lines(`
rm -rf ../neighbour
rm -rf link/
rm -rf "$NOT_SET/"
find /srv/logs -name '*.gz' -delete
chmod -R 777 .
git -C src reset --har
git checkout src/a.js
git checkout main -- src
git stash drop
git branch --delete --force topic
git worktree remove -f ../other
git submodule foreach git clean -fd
echo 'delete from people;' | mysql shop
psql -c 'begin; /* tidy */ drop schema public cascade'
kubectl exec pod -- psql -c 'TRUNCATE carts'
ssh db "mongosh --eval 'db.carts.drop()'"
echo "unclosed
`);

const PASSED = lines(String.raw`
rm -rf node_modules coverage/* link
d=$(mktemp -d) && cd "$d" && rm -rf "$d"
rm -rf "$TMPDIR/cache" src/**/__pycache__
rm -f .git/index.lock
find . -name node_modules -prune -exec rm -rf {} +
find . -name '*.orig' | while read f; do rm -r "$f"; done
find . -type d -empty -delete
ls | grep old | xargs rm -r
docker run --rm alpine rm -rf /var/cache/apk
chmod -R u+w .
mkfs.ext4 disk.img
fdisk -l /dev/sdz
git checkout docs
git checkout -b fix origin/main
git push -f
git push origin main
git stash pop
redis-cli -n 2 get flushall
git commit -m 'Say why rm -rf ~ is refused'
psql -c "delete from carts where id = 3; select truncate(1.5, 0), 'drop table x'"
python3 -c "print(\"os.system('rm -rf ~')\")"
walk() { ls "$1"; walk "$1/a"; }
command -v mkfs.ext4
node -e "fs.rmSync(path.join(os.homedir(), 'x.tmp')); console.log('rmtree(Path.home())')"
`);

it.each(DENIED)('denies %s', (command) => expect(decide(command)).toBe('deny'));
it.each(ASKED)('asks about %s', (command) => expect(decide(command)).toBe('ask'));
it.each(PASSED)('passes %s', (command) => expect(decide(command)).toBe('pass'));

it('knows the branch that a bare force push would rewrite', () => {
  const trunk = makeRepo({ a: '' });
  expect(decide(`git -C ${trunk.dir} push -f`)).toBe('deny');
});

it.each([
  [String.raw`rm -rf 'C:\Users\Dev'`, 'deny'],
  ['rm -rf /c/work/APP', 'deny'],
  ['rm -rf C:/', 'deny'],
  [String.raw`rm -rf 'D:\data\old'`, 'ask'],
  [String.raw`rm -rf 'C:\Work\app\dist' C:/Users/dev/AppData/Local/Temp/x`, 'pass'],
])('reads the Windows paths of %s', (command, decision) => {
  const place = {
    cwd: '/c/work/app',
    project: '/c/work/app',
    home: '/c/users/dev',
    temporary: ['/c/users/dev/appdata/local/temp'],
    windows: true,
    env: {},
  };
  expect(decide(command, place)).toBe(decision);
});

it("applies the config's rules, and its exceptions to one program at a time", () => {
  const guard = {
    rules: [{ name: 'infra', pattern: '^terraform destroy', decision: 'deny', reason: 'No.' }],
    exceptions: ['^rm -rf /srv/cache$'],
  };
  const commands = [
    'sudo terraform destroy',
    'echo terraform destroy',
    'rm -rf /srv/cache',
    'rm -rf /srv/cache; git reset --hard',
  ];
  expect(commands.map((command) => decide(command, PLACE, { guard }))).toEqual(['deny', 'pass', 'pass', 'ask']);
});

describe('for any seed', () => {
  const quote = (text) => `'${text.replaceAll("'", String.raw`'\''`)}'`;
  const WRAPPERS = [
    (c) => `true && { ${c}\n}`,
    (c) => `( ${c}\n) | cat`,
    (c) => `echo "$( ${c}\n)"`,
    (c) => `diff <( ${c}\n) a`,
    (c) => `if false; then :; else ${c}\nfi`,
    (c) => `while true; do ${c}\ndone &`,
    (c) => `case a in a) ${c}\n;; esac`,
    (c) => `f() { ${c}\n}; f`,
    (c) => `eval ${quote(c)}`,
    (c) => `sudo -u root env A=1 nice -n 5 bash -ec ${quote(c)}`,
    (c) => `echo a | xargs timeout 5 sh -c ${quote(c)}`,
    // find would fill in a {} of the wrapped command, and so make it another command.
    (c) => (c.includes('{}') ? c : `find src -name a.js -exec sh -c ${quote(c)} \\;`),
    (c, depth) => `bash <<'END${depth}'\n${c}\nEND${depth}`,
    (c) => `x=\${y:-$( ${c}\n)}`,
  ];

  it('wrapping a denied command never makes it pass', () => {
    const random = seeded(1);
    for (let turn = 0; turn < 1500; turn++) {
      let command = random.pick(DENIED);
      for (let depth = random.int(4); depth >= 0; depth--) command = random.pick(WRAPPERS)(command, depth);
      expect(decide(command), command).not.toBe('pass');
    }
  });

  it('a mangled command never throws', () => {
    const random = seeded(2);
    const pieces = [...DENIED, ...ASKED, ...PASSED]
      .flatMap((command) => command.split(' '))
      .concat([...'(){}`"\'$\\|&;<>\n\0', '$((', '<<', '[[', 'constructor', '__proto__']);
    for (let turn = 0; turn < 3000; turn++) {
      const command = Array.from({ length: 1 + random.int(12) }, () => random.pick(pieces)).join(
        random.pick([' ', ' ', '']),
      );
      expect(['pass', 'ask', 'deny'], command).toContain(decide(command));
    }
  });
});

it.each([
  'a '.repeat(5_000_000),
  `${'$('.repeat(5000)}a${')'.repeat(5000)}`,
  `${'( '.repeat(20_000)}a${' )'.repeat(20_000)}`,
  `${'eval '.repeat(5000)}a`,
  `a=aaaa; ${'a=$a$a; '.repeat(60)}`,
  `${'for a in 1 2 3 4 5 6 7 8 9; do '.repeat(12)}b; ${'done; '.repeat(12)}`,
])('asks about a command too large or deep to judge (%#)', (command) => {
  expect(decide(command)).toBe('ask');
});
