import { absolute } from '../paths.ts';
import { ask, deny, type Rule } from '../ruling.ts';
import { hasFlag, readOptions } from '../shell/invocation.ts';
import { writtenBy } from '../written.ts';

const HARMLESS = /^\/dev\/(null|zero|full|u?random|std(in|out|err)|tty\w*|console|(fd|pts|shm|tcp|udp)(\/.*)?)$/;
const FORMATS = /^(mkfs(\..+)?|mke2fs|mkswap|mkdosfs|mkntfs|mkexfatfs|newfs(_\w+)?|blkdiscard|pvcreate)$/;
const PARTITIONS = /^(fdisk|sfdisk|cfdisk|gdisk|sgdisk|parted)$/;
const ERASES =
  /^(badblocks -\w*w\w*|cryptsetup (luksFormat|luksErase|erase)|diskutil (erase\w+|zeroDisk|secureErase|partitionDisk|reformat)|nvme (format|sanitize)|(zpool|zfs) destroy)$/;

function isDevice(path: string): boolean {
  return path.startsWith('/dev/') && !HARMLESS.test(path);
}

export const deviceWrite: Rule = (invocation, { windows }) => {
  const device = writtenBy(invocation)
    .map(({ path }) => absolute(path, invocation.cwd, windows))
    .find((path) => isDevice(path) || path === '/proc/sysrq-trigger');
  const changesNode = /^(chmod|chown|chgrp|touch)$/.test(invocation.name) && invocation.redirects.length === 0;
  if (device === undefined || changesNode) return undefined;
  return deny('device-write', `This would write straight to the device ${device}. Write to an image file instead.`);
};

export const formatting: Rule = ({ name, args, cwd }, { windows }) => {
  const erases = args.some((arg) => ERASES.test(`${name} ${arg}`));
  if (!erases && !FORMATS.test(name) && !PARTITIONS.test(name) && name !== 'wipefs' && !/^[lv][vg]remove$/.test(name))
    return undefined;
  const options = readOptions(args);
  const looks =
    hasFlag(options, '--help', '--version', '--no-act') ||
    (PARTITIONS.test(name) && (hasFlag(options, '-l', '--list', '--dump', '--print') || args.at(-1) === 'print'));
  if (looks || (name === 'wipefs' && !hasFlag(options, '-a', '--all', '-o', '--offset'))) return undefined;
  const reason = `${name} would erase what is on the disk. Look with \`lsblk -f\`, and leave the command to the user.`;
  const paths = options.operands.map((operand) => absolute(operand, cwd, windows));
  if (paths.some(isDevice)) return deny('format', reason);
  // An image file in the project is nobody's disk.
  return erases || name.endsWith('remove') || paths.some((path) => !path.startsWith('/'))
    ? ask('format', reason)
    : undefined;
};

export const forkBomb: Rule = ({ selfSpawning }) =>
  selfSpawning
    ? deny('fork-bomb', 'This function starts copies of itself until the machine stops. Use a loop with a limit.')
    : undefined;
