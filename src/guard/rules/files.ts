import { ask, deny, gravest, type Rule } from '../ruling.ts';
import { hasFlag, type Invocation, readOptions } from '../shell/invocation.ts';
import { describeZone, zoneOf } from './zone.ts';

function treesDeleted({ name, args, sweeping }: Invocation): string[] {
  if (name === 'mv' && args.at(-1) === '/dev/null') return readOptions(args).operands.slice(0, -1);
  if (name === 'rimraf') return readOptions(args).operands;
  if (name === 'rsync') {
    const options = readOptions(args, '-e --exclude --include --filter');
    const destination = options.operands.at(-1) ?? '';
    const deletes = [...options.flags].some((flag) => flag.startsWith('--del')) && !hasFlag(options, '-n', '--dry-run');
    return deletes && !/^[^/]{2,}:/.test(destination) ? [destination] : [];
  }
  if (name !== 'rm' && name !== 'shred' && name !== 'unlink') return [];
  const options = readOptions(args);
  if (hasFlag(options, '-r', '-R', '--recursive')) return options.operands;
  // Deleting each file that `find` lists empties the tree as surely.
  return sweeping
    ? options.operands.filter((operand) => /^[^\uE000].*\/(\*|\uE000)$|^\/+(\*|\uE000)$/.test(operand))
    : [];
}

export const recursiveDelete: Rule = (invocation, setting) =>
  gravest(
    treesDeleted(invocation).map((operand) => {
      const { zone, path } = zoneOf(operand, invocation, setting);
      if (zone === 'safe') return undefined;
      const loss = `This would delete ${describeZone(zone, path)}.`;
      if (zone === 'outside' || zone === 'unknown')
        return ask(`delete-${zone}`, `${loss} Safer: list it with \`ls\` first, and name the exact path.`);
      return deny(`delete-${zone}`, `${loss} Name only the folders that should go, such as \`rm -rf ./dist\`.`);
    }),
  );

export const sweepingPermissions: Rule = (invocation, setting) => {
  const { name, args, sweeping } = invocation;
  if (name !== 'chmod' && name !== 'chown' && name !== 'chgrp') return undefined;
  const options = readOptions(args);
  const recursive = hasFlag(options, '-R', '--recursive') || sweeping;
  const drastic =
    name === 'chmod' && options.operands.some((mode) => /^(0?(777|666|000)|(a|o|ugo)[+=]r?wx?)$/.test(mode));
  return gravest(
    options.operands.map((operand) => {
      const { zone, path } = zoneOf(operand, invocation, setting);
      const reason = `This would change the ${name === 'chmod' ? 'permissions' : 'owner'} throughout ${describeZone(zone, path)}. Name the files that need it, as in \`chmod +x script.sh\`.`;
      if (zone === 'system' && (recursive || path === '/')) return deny('permissions', reason);
      if (!recursive || zone === 'safe' || zone === 'unknown') return undefined;
      if (zone === 'home') return deny('permissions', reason);
      return zone === 'outside' || drastic ? ask('permissions', reason) : undefined;
    }),
  );
};
