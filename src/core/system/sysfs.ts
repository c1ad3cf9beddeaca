export interface Access {
  exists: boolean;
  /** By the mode bits, which in sysfs bind root too. They say nothing about the present user. */
  readable: boolean;
  writable: boolean;
  /** It resolves to somewhere outside the root, so it is never opened. */
  outside: boolean;
}

/** An attribute kept open for polling. Once it fails with ENODEV or ENOENT it must be found and opened again. */
export interface OpenAttribute {
  /** One at a time. */
  read(): Promise<string>;
  close(): void;
}

/**
 * The machine's files. Paths are the system's own (`/sys/...`), exactly as written; an implementation puts its
 * root before them. Text comes back without padding. Whatever reaches a driver is asynchronous, because a
 * driver may take seconds or never answer, and rejects with an error that has a `code`.
 */
export interface Sysfs {
  readonly root: string | undefined;
  /** The names in a directory, `hwmon2` before `hwmon10`. None if it cannot be listed. */
  list(directory: string): string[];
  /** Reads at once. Only for files that the kernel answers from memory, such as `name`, `type` and labels. */
  label(path: string): string | undefined;
  realPath(path: string): string | undefined;
  access(path: string): Access;
  /** When it was last written, in seconds since 1970. Nothing for a missing file, or one that the kernel makes up. */
  modifiedAt?(path: string): Promise<number | undefined>;
  read(path: string): Promise<string>;
  /** Never creates a file. */
  write(path: string, value: string): Promise<void>;
  open(path: string): OpenAttribute;
  /** Calls back when the driver signals on a file, where that can be arranged. Returns how to stop. */
  watch?(path: string, onSignal: () => void): () => void;
  /**
   * Asks for room for this many reads and writes in flight at once, beside those that are in flight now. Returns
   * whether there is that much. The room may be fixed by the first call, so make it before any read or write.
   */
  reserve?(calls: number): boolean;
  /** Whether another read or write would have to wait until one of those in flight returns. */
  isStarved?(): boolean;
}

export function systemError(code: string, message = code): Error {
  return Object.assign(new Error(message), { code });
}
