import picomatch from 'picomatch';

/**
 * Whether a path is one of these files, lies in one of these folders, or fits one of these globs.
 * A glob without a slash applies at any depth, as in .gitignore.
 */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const names = patterns.map((pattern) => pattern.replace(/^\.?\//, '').replace(/\/+$/, ''));
  const globs = patterns.flatMap((pattern, index) => {
    const name = names[index] ?? '';
    if (!/[*?{]/.test(name)) return [];
    const glob = /\/./.test(pattern) ? name : `**/${name}`;
    // Web frameworks name folders "[id]" and "(shop)", so brackets are tried literally as well.
    return [glob, glob.replace(/[[\]()]/g, '\\$&')].flatMap((each) => [each, `${each}/**/*`]);
  });
  const fitsGlob = picomatch(globs, { dot: true, nonegate: true });
  return (path) => names.some((name) => name === '.' || path === name || path.startsWith(`${name}/`)) || fitsGlob(path);
}
