// Another agent CLI, for [runner.commands]. It is a shell script, since a test may start dozens.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from './repo.ts';

const SCRIPT = `#!/bin/sh
here=$(dirname "$0") name=\${MUSTER_JOB#*.}
cat >"$here/$name.heard"
echo "$name $*" >>"$here/calls"
{ echo "token=$GH_TOKEN"; cat .muster/config.toml; } >"$here/$name.saw" 2>&1
for each in "$here/$name.json" "$here/other.json"; do [ -f "$each" ] && reply=$each && break; done
grep -q '^## Your first reply' "$here/$name.heard" && [ -f "$here/$name.again.json" ] && reply="$here/$name.again.json"
grep -q '^die' "$reply" && echo 'out of credit' >&2 && exit 7
files=$(sed -n 's/^### \\(".*"\\) (.*/\\1/p' "$here/$name.heard" | sort -u | paste -sd, -)
sed "s|\\"FILES\\"|$files|; s|CWD|$PWD|g" "$reply"
`;

/** `replies` has, by job name, the fields to lay over an empty report, or a whole reply as text. */
export function agentCli(replies = {}) {
  const folder = tempDir();
  const program = join(folder, 'agent');
  writeFileSync(program, SCRIPT, { mode: 0o755 });
  const cli = {
    program,
    config: `[runner.commands]\ndefault = ["${program}"]\n`,
    reply(more) {
      for (const [name, reply] of Object.entries(more)) {
        const plain = { summary: 'A small change.', examined: ['FILES'], findings: [], responses: [] };
        writeFileSync(
          join(folder, `${name}.json`),
          typeof reply === 'string' ? reply : JSON.stringify({ ...plain, ...reply }),
        );
      }
      return cli;
    },
    /** Each call's job name and arguments. */
    calls: () =>
      existsSync(join(folder, 'calls')) ? readFileSync(join(folder, 'calls'), 'utf8').trim().split(/ *\n/) : [],
    /** Its GitHub token, and the config in its folder. */
    saw: (name) => readFileSync(join(folder, `${name}.saw`), 'utf8'),
    heard: (name) => readFileSync(join(folder, `${name}.heard`), 'utf8'),
  };
  return cli.reply({ other: {}, ...replies });
}
