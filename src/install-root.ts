import { join } from 'node:path';

/** Muster's own folder. This file and every bundle in `dist/` lie one level below it. */
export const INSTALL_ROOT: string = join(__dirname, '..');
