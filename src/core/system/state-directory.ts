/** What the lock is held for, where that is not to run the daemon. */
export type LockPurpose = 'calibrate' | 'restore';

/** The daemon's own files. Every method may throw: the disk can be full or read-only. */
export interface StateDirectory {
  readonly path: string;
  list(): string[];
  /** Nothing if there is no such file. */
  read(name: string): string | undefined;
  /** A reader sees the old text or the new, never a part. Anyone may read it, unless it is private. */
  write(name: string, text: string, options?: { isPrivate: boolean }): void;
  rename(from: string, to: string): void;
  remove(name: string): void;
  /** Makes this process the only one that drives the hardware, and returns how to let go. Throws if another does. */
  lock(warn: (message: string) => void, purpose?: LockPurpose): Promise<() => void>;
}
