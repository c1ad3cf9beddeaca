interface UserErrorOptions {
  /** The next step. */
  hint?: string;
  /** 2 for wrong usage or unusable input (the default), 1 for a failure while running. */
  exitCode?: 1 | 2;
}

/** A failure that the user can act on. The message names the file, the place and the cause. */
export class UserError extends Error {
  readonly hint: string | undefined;
  readonly exitCode: 1 | 2;

  constructor(message: string, options: UserErrorOptions = {}) {
    super(message);
    this.hint = options.hint;
    this.exitCode = options.exitCode ?? 2;
  }
}

const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EAGAIN: 'not ready',
  EBUSY: 'device busy',
  EEXIST: 'it already exists',
  EINVAL: 'the driver refused it',
  EIO: 'I/O error',
  EISDIR: 'it is a directory',
  ELOOP: 'too many symbolic links',
  ENODATA: 'no data',
  ENODEV: 'the device is gone',
  ENOENT: 'no such file or directory',
  ENOSPC: 'no space left on the device',
  ENOTDIR: 'part of the path is not a directory',
  ENXIO: 'no such device',
  EPERM: 'not permitted',
  EROFS: 'read-only file system',
};

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** The cause of an error in a few words, without Node's repetition of the call and the path. */
export function causeOf(error: unknown): string {
  const code = errorCode(error);
  if (code !== undefined && code in CAUSES) return `${CAUSES[code]} (${code})`;
  return error instanceof Error ? error.message : String(error);
}

/** For work whose failure changes nothing about what to do next. */
export function orUndefined<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
