// What the C code in `native/` provides. A call returns what its system call does, or the negative of `errno`.

/** As the position of a `read`, it goes on from where the last one ended. A pipe or a socket takes no other. */
export const FROM_LAST_POSITION = -1;

/** Each can be made at once, or on a thread. Results that are no number go into the last array. */
export interface SystemCalls {
  open(path: string, flags: number, mode: number): number;
  close(descriptor: number): number;
  read(descriptor: number, position: number, buffer: Uint8Array): number;
  write(descriptor: number, bytes: Uint8Array): number;
  /** The status is five doubles, in the order of `FileStatus`. */
  stat(path: string, status: Uint8Array): number;
  lstat(path: string, status: Uint8Array): number;
  fstat(descriptor: number, status: Uint8Array): number;
  /** The file system's type, as a double. */
  statfs(path: string, type: Uint8Array): number;
  getdents(descriptor: number, entries: Uint8Array): number;
  realpath(path: string, result: Uint8Array): number;
  readlink(path: string, result: Uint8Array): number;
  mkdir(path: string, mode: number): number;
  chdir(path: string): number;
  link(from: string, to: string): number;
  rename(from: string, to: string): number;
  unlink(path: string): number;
  inotify_init(): number;
  /** For changes of the file's content and of its name. */
  inotify_add_watch(descriptor: number, path: string): number;
  inotify_rm_watch(descriptor: number, watch: number): number;

  /** No socket blocks. */
  socket(family: number, type: number, protocol: number): number;
  setsockopt(descriptor: number, level: number, option: number, value: number): number;
  bind(descriptor: number, address: Uint8Array): number;
  listen(descriptor: number, backlog: number): number;
  accept(descriptor: number): number;
  connect(descriptor: number, address: Uint8Array): number;
  /** The address is empty for a connected socket. */
  sendto(descriptor: number, message: Uint8Array, address: Uint8Array): number;
  /** Ends the sending half. */
  shutdown(descriptor: number): number;
  /** The first address of a host, and its length. */
  getaddrinfo(host: string, port: string, address: Uint8Array): number;
  /** The socket's own address and port as text, with a space between, and the length of that. */
  getsockname(descriptor: number, text: Uint8Array): number;

  /** Two 32-bit descriptors. The end to read from does not block. */
  pipe(ends: Uint8Array): number;
  /** Each argument and each variable ends in NUL. An output of -1 is discarded. */
  spawn(command: Uint8Array, environment: Uint8Array, output: number, errors: number): number;
  /** Never waits. Gives the exit code, 256 plus the signal that ended the child, or EAGAIN while it runs. */
  waitpid(pid: number): number;
  kill(pid: number, signal: number): number;
  getpid(): number;
  getuid(): number;
  /** Fails for what is no terminal. */
  terminal_columns(descriptor: number): number;
  /** The seconds of CLOCK_MONOTONIC, as a double. */
  clock_gettime(seconds: Uint8Array): number;
  /** Converts to UTF-8, with U+FFFD for what is invalid. The result needs four bytes for each that is given. */
  iconv(encoding: string, bytes: Uint8Array, result: Uint8Array): number;
  strerror(errno: number, text: Uint8Array): number;
  set_title(title: string): number;
  /** Returns only if it fails. */
  power_off(): number;
  exit(code: number): never;

  /** Returns how many there are then. */
  start_threads(count: number): number;
  /** How a signal is treated: 0 by default, 1 ignored, 2 kept for `take_signal`. */
  treat_signal(signal: number, treatment: 0 | 1 | 2): number;
  /** A signal that has come since it was last taken, or 0. */
  take_signal(): number;
  /**
   * Sleeps in `poll`, until a call on a thread returns or a signal comes at the latest. The first `pollfd` is left for
   * its own use.
   */
  wait(descriptors: Uint8Array, milliseconds: number): number;
}

export interface Native extends SystemCalls {
  onThread: {
    [Name in keyof SystemCalls]: (done: (result: number) => void, ...args: Parameters<SystemCalls[Name]>) => void;
  };
  /** Calls `done` for each call on a thread that has returned. */
  finishCalls(): void;
  /**
   * Calls `work`, and interrupts it every 10,000 calls and jumps. In each break the promises and `onBreak` run in turn,
   * until that returns false. After `mostBreaks` it gives the work up, and returns nothing.
   */
  withBreaks<Result>(work: () => Result, onBreak: () => boolean, mostBreaks: number): Result | undefined;
  toUtf8(text: string): Uint8Array;
  fromUtf8(bytes: Uint8Array): string;
  /** With the program's name. */
  arguments: string[];
  /** As `NAME=VALUE`. */
  environment: string[];
  architecture: string;
  /** It is called over and over, each time that all promises have run as far as they can. */
  turn: () => void;
  onRejection: (promise: Promise<unknown>, reason: unknown, isHandled: boolean) => void;
}

export const native = (globalThis as unknown as { native: Native }).native;
