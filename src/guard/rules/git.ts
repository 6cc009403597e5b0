import { existsSync } from 'node:fs';
import { locateRepository } from '../../git/locate.ts';
import { matchesBranch } from '../../git/protected-branches.ts';
import { checkedOutBranch, hasBranch, remoteDefault } from '../../git/ref-files.ts';
import { gitCall, restoresFiles } from '../git-call.ts';
import { native, UNKNOWN } from '../paths.ts';
import { ask, deny, gravest, type Rule, type Ruling, type Setting } from '../ruling.ts';
import { hasFlag, readOptions } from '../shell/invocation.ts';

// These rules do not ask git what is uncommitted: an earlier command on the same line may change that.

const discards = (what: string): Ruling =>
  ask(
    'git-discard',
    `${what} throws away uncommitted work. Safer: \`git stash -u\` or \`muster checkpoint save\` first.`,
  );

function isProtected(branch: string, remote: string, folder: string, setting: Setting): boolean {
  const location = locateRepository(folder);
  return (
    matchesBranch(branch, setting.protectedBranches) ||
    (location !== null && remoteDefault(location, remote) === branch)
  );
}

function push(args: string[], folder: string, setting: Setting): Ruling | undefined {
  const options = readOptions(args, '-o --push-option --repo --receive-pack --exec');
  if (hasFlag(options, '-n', '--dry-run')) return undefined;
  const forced = hasFlag(options, '-f', '--force', '--force-with-lease');
  if (hasFlag(options, '--mirror') || (forced && hasFlag(options, '--all'))) {
    return deny('git-force-push', 'This would overwrite every branch on the remote. Push your own branch by name.');
  }
  const [remote = 'origin', ...named] = options.operands;
  const location = locateRepository(folder);
  const current = (location && checkedOutBranch(location)) ?? '';
  return gravest(
    (named.length > 0 || hasFlag(options, '--tags') ? named : ['HEAD']).map((refspec) => {
      const target = (refspec.replace(/^\+/, '').split(':').at(-1) ?? '').replace(/^(refs\/)?heads\//, '');
      // A computed name is nearly always the current branch's.
      const branch = target === 'HEAD' || target === '@' || target === UNKNOWN ? current : target;
      if (branch !== '*' && !isProtected(branch, remote, folder, setting)) return undefined;
      if (hasFlag(options, '-d', '--delete') || /^\+?:/.test(refspec)) {
        return deny(
          'git-delete-protected',
          `This would delete the protected branch ${branch} on ${remote}. Delete feature branches only.`,
        );
      }
      if (!forced && !refspec.startsWith('+')) return undefined;
      return deny(
        'git-force-push',
        `This would rewrite the protected branch ${branch}. Push to a feature branch, or undo with \`git revert\`.`,
      );
    }),
  );
}

function checkout(args: string[], folder: string): Ruling | undefined {
  const options = readOptions(args, '-b -B --orphan --conflict');
  if (hasFlag(options, '-f', '--force')) return discards('`git checkout --force`');
  if (hasFlag(options, '-b', '-B', '--orphan', '-p', '--patch', '--ours', '--theirs')) return undefined;
  const { operands, afterDashes } = options;
  const location = locateRepository(folder);
  const isPath = (word: string): boolean =>
    /^\.|\*|\/$|^:\//.test(word) || (existsSync(`${folder}/${word}`) && !(location && hasBranch(location, word)));
  const restores =
    afterDashes.length > 0 || operands.length > 1 || operands.some(isPath) || hasFlag(options, '--pathspec-from-file');
  return restores ? discards('`git checkout` of a path') : undefined;
}

function branch(args: string[], folder: string, setting: Setting): Ruling | undefined {
  const options = readOptions(args);
  if (!hasFlag(options, '-d', '-D', '--delete') || hasFlag(options, '-r', '--remotes')) return undefined;
  const guarded = options.operands.find((name) => isProtected(name, 'origin', folder, setting));
  if (guarded)
    return deny(
      'git-delete-protected',
      `This would delete the protected branch ${guarded}. Delete feature branches only.`,
    );
  if (!hasFlag(options, '-D', '-f', '--force')) return undefined;
  return ask('git-delete-branch', 'This deletes a branch even if it is not merged. Safer: `git branch -d`.');
}

export const gitLoss: Rule = (invocation, setting) => {
  const call = gitCall(invocation, setting.windows);
  if (!call) return undefined;
  const { verb, args } = call;
  const folder = native(call.cwd, setting.windows);
  const options = readOptions(args, verb === 'clean' ? '-e --exclude' : '-s --source -c -C -m');
  const has = (...flags: string[]): boolean => hasFlag(options, ...flags);
  const when = (holds: boolean, what: string): Ruling | undefined => (holds ? discards(what) : undefined);
  const forced = has('-f', '--force');
  const [first] = options.operands;
  switch (verb) {
    case 'push':
      return push(args, folder, setting);
    case 'checkout':
      return checkout(args, folder);
    case 'branch':
      return branch(args, folder, setting);
    case 'reset':
      return when(has('--hard', '--merge'), '`git reset --hard`');
    case 'clean':
      return when(forced && !has('-n', '--dry-run'), '`git clean` (preview it with -n)');
    case 'switch':
      return when(forced || has('--discard-changes'), '`git switch --force`');
    case 'restore':
      return when(restoresFiles(options) && !has('-p', '--patch', '--ours', '--theirs'), '`git restore`');
    case 'rm':
      return when(forced && !has('--cached', '-n', '--dry-run'), '`git rm --force`');
    case 'checkout-index':
      return when(forced, '`git checkout-index --force`');
    case 'read-tree':
      return when(has('-u') && has('--reset'), '`git read-tree --reset`');
    case 'worktree':
    case 'submodule':
      return when((first === 'remove' || first === 'deinit') && forced, `\`git ${verb} ${first} --force\``);
    case 'stash':
      return first === 'drop' || first === 'clear'
        ? ask('git-stash', 'This throws away stashed work. Safer: keep it with `git stash branch <name>`.')
        : undefined;
    case 'update-ref':
      return has('-d') && first?.startsWith('refs/heads/')
        ? branch(['-D', first.slice('refs/heads/'.length)], folder, setting)
        : undefined;
    case 'reflog':
    case 'gc':
      return args.some((arg) => /^--(expire(-unreachable)?|prune)=(now|all)$/.test(arg))
        ? ask('git-prune', 'This removes the only way back to dropped commits. Safer: plain `git gc`.')
        : undefined;
    default:
      return undefined;
  }
};
