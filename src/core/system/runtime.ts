// What a JavaScript runtime has to provide. `#runtime/NAME` is `node/NAME.ts` in the toolkit and `quickjs/NAME.ts` in
// thermanagerd. All that is built on those, in `linux/`, is the same in both.

export interface FileStatus {
  mode: number;
  uid: number;
  dev: number;
  ino: number;
  mtimeMs: number;
}

/** The system calls of these names. Each throws an error with a `code`, such as ENOENT. */
export interface FileCalls {
  open(path: string, flags: number, mode?: number): number;
  close(descriptor: number): void;
  /** Reads at `position`, or else from where the last read ended. Returns the number of bytes. */
  read(descriptor: number, buffer: Uint8Array, position?: number): number;
  write(descriptor: number, bytes: Uint8Array): number;
  stat(path: string): FileStatus;
  /** The number by which `statfs` names the file system. */
  fileSystemType(path: string): number;
  rename(from: string, to: string): void;
  unlink(path: string): void;
}

/** Each takes a thread until it returns, so it has to go through `linux/thread-pool.ts`. */
export type ThreadedFileCalls = {
  [Name in keyof FileCalls]: (...args: Parameters<FileCalls[Name]>) => Promise<ReturnType<FileCalls[Name]>>;
};

/** Returns how to start a read from the file's beginning, on a thread. Each read ends in one call of `done`. */
export type PrepareRead = (
  descriptor: number,
  buffer: Uint8Array,
  done: (error: Error | null, length: number) => void,
) => () => void;

export interface BlockingFileCalls extends FileCalls {
  lstat(path: string): FileStatus;
  fstat(descriptor: number): FileStatus;
  list(directory: string): string[];
  realPath(path: string): string;
  readLink(path: string): string;
  link(from: string, to: string): void;
  /** Makes the directories above it too. */
  makeDirectory(path: string, mode: number): void;
  /** Calls back when the file is changed, or its driver signals on it. Returns how to stop. */
  watch(path: string, onChange: () => void): () => void;
}

/**
 * Does a long computation while timers and input go on being served, in breaks that may come at any point of it. So it
 * must change nothing that the rest of the program uses. Only one may run at a time.
 */
export interface BesideLoop {
  run<Result>(work: () => Result): Promise<Result>;
  /** Whether the work is short enough to be done without breaks. It is given up as soon as it proves not to be. */
  isBrief(work: () => void): Promise<boolean>;
}

export type Environment = Record<string, string | undefined>;

/** An output that has no listener is discarded. */
export interface ChildListeners {
  onOutput?: (bytes: Uint8Array) => void;
  onErrors?: (bytes: Uint8Array) => void;
}

export interface Ending {
  code: number | null;
  signal: string | null;
}

/** A program that leads a session and a process group of its own, with nothing on its input. */
export interface Child {
  pid: number;
  exited: Promise<Ending>;
  /** Resolves once it has exited and its pipes are closed. What it has started may hold those open. */
  closed: Promise<Ending>;
  /** Closes our ends of the pipes. From then on it does not keep this process from ending. */
  abandon(): void;
}

/** Rejects with an error that has a `code` if the program cannot start. It never starts once `isCancelled`. */
export type StartChild = (
  command: string[],
  environment: Environment,
  listeners: ChildListeners,
  isCancelled?: () => boolean,
) => Promise<Child>;

/** Datagram sockets, which never block. As in C, a failure is a negative result. */
export interface Datagrams {
  open(family: number, protocol: number): number;
  bind(descriptor: number, address: Uint8Array): number;
  setOption(descriptor: number, level: number, option: number, value: number): number;
  /** The length that was sent, or the negative of the error's number. */
  send(descriptor: number, message: Uint8Array, address?: Uint8Array): number;
  /** The length of the next message, or the negative of the error's number. */
  receive(descriptor: number, buffer: Uint8Array): number;
  /** Calls back while a message or an error waits. Returns how to stop. */
  watch(descriptor: number, onReadable: (hasFailed: boolean) => void): () => void;
  close(descriptor: number): void;
}

export interface HttpAnswer {
  status: number;
  headers: Record<string, string>;
  body: string;
}

export interface HttpService {
  host: string;
  port: number;
  mostConnections: number;
  /** A connection that is silent for this long is closed. */
  idleMilliseconds: number;
  answer: (method: string, target: string) => HttpAnswer;
  onListening: (address: string, port: number) => void;
  onError: (error: unknown) => void;
}
