/** A failure that the user can act on. Its message names the cause and the fix. */
export class MusterError extends Error {
  override readonly name = 'MusterError';
}

/** By name, because each bundle has its own copy of the class. */
export function isMusterError(error: unknown): error is MusterError {
  return error instanceof Error && error.name === 'MusterError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or SQLite error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}
