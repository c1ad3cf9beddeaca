import { parentOf } from '../linux/paths.js';
import type { BlockingFileCalls, FileStatus, PrepareRead, ThreadedFileCalls } from '../runtime.js';
import { checked, checkedLater, ENOENT, errorOf } from './errno.js';
import { watchFile } from './file-watches.js';
import { FROM_LAST_POSITION, native } from './native.js';

// These are the same on x86 and ARM.
export const O_RDONLY = 0;
export const O_WRONLY = 1;
export const O_CREAT = 0o100;
export const O_EXCL = 0o200;
export const O_TRUNC = 0o1000;
export const O_APPEND = 0o2000;
export const O_NONBLOCK = 0o4000;

/** Where a `dirent64` has its length, and its name. */
const ENTRY = { length: 16, name: 19 };

/** Takes what a call gives back beside its result. */
class Doubles {
  readonly values = new Float64Array(5);
  readonly bytes = new Uint8Array(this.values.buffer);

  get status(): FileStatus {
    const { values } = this;
    return { mode: values[0]!, uid: values[1]!, dev: values[2]!, ino: values[3]!, mtimeMs: values[4]! };
  }
}

// Only the calls that return at once may share these.
const doubles = new Doubles();
const scratch = new Uint8Array(4096);

function statusAfter(result: number, call: string, path?: string): FileStatus {
  checked(result, call, path);
  return doubles.status;
}

const textAfter = (length: number, call: string, path: string) =>
  native.fromUtf8(scratch.subarray(0, checked(length, call, path)));

export const files: BlockingFileCalls = {
  open: (path, flags, mode = 0o666) => checked(native.open(path, flags, mode), 'open', path),
  close: (descriptor) => void checked(native.close(descriptor), 'close'),
  read: (descriptor, buffer, position = FROM_LAST_POSITION) =>
    checked(native.read(descriptor, position, buffer), 'read'),
  write: (descriptor, bytes) => checked(native.write(descriptor, bytes), 'write'),
  stat: (path) => statusAfter(native.stat(path, doubles.bytes), 'stat', path),
  lstat: (path) => statusAfter(native.lstat(path, doubles.bytes), 'lstat', path),
  fstat: (descriptor) => statusAfter(native.fstat(descriptor, doubles.bytes), 'fstat'),
  fileSystemType(path) {
    checked(native.statfs(path, doubles.bytes), 'statfs', path);
    return doubles.values[0]!;
  },
  list,
  realPath: (path) => textAfter(native.realpath(path, scratch), 'realpath', path),
  readLink: (path) => textAfter(native.readlink(path, scratch), 'readlink', path),
  link: (from, to) => void checked(native.link(from, to), 'link', from),
  rename: (from, to) => void checked(native.rename(from, to), 'rename', from),
  unlink: (path) => void checked(native.unlink(path), 'unlink', path),
  makeDirectory,
  watch: watchFile,
};

const { onThread } = native;

export const filesOnThread: ThreadedFileCalls = {
  open: (path, flags, mode = 0o666) => checkedLater((done) => onThread.open(done, path, flags, mode), 'open', path),
  close: async (descriptor) => void (await checkedLater((done) => onThread.close(done, descriptor), 'close')),
  read: (descriptor, buffer, position = FROM_LAST_POSITION) =>
    checkedLater((done) => onThread.read(done, descriptor, position, buffer), 'read'),
  write: (descriptor, bytes) => checkedLater((done) => onThread.write(done, descriptor, bytes), 'write'),
  async stat(path) {
    const own = new Doubles();
    await checkedLater((done) => onThread.stat(done, path, own.bytes), 'stat', path);
    return own.status;
  },
  async fileSystemType(path) {
    const own = new Doubles();
    await checkedLater((done) => onThread.statfs(done, path, own.bytes), 'statfs', path);
    return own.values[0]!;
  },
  rename: async (from, to) => void (await checkedLater((done) => onThread.rename(done, from, to), 'rename', from)),
  unlink: async (path) => void (await checkedLater((done) => onThread.unlink(done, path), 'unlink', path)),
};

export const prepareRead: PrepareRead = (descriptor, buffer, done) => {
  const onResult = (result: number) => done(result < 0 ? errorOf(result, 'read') : null, result);
  return () => onThread.read(onResult, descriptor, 0, buffer);
};

/** Sorted, as Node's are. */
function list(directory: string): string[] {
  const descriptor = checked(native.open(directory, O_RDONLY | O_NONBLOCK, 0), 'scandir', directory);
  const halves = new Uint16Array(scratch.buffer);
  const names: string[] = [];
  try {
    for (let length; (length = checked(native.getdents(descriptor, scratch), 'scandir', directory)) > 0;) {
      for (let at = 0; at < length; at += halves[(at + ENTRY.length) / 2]!) {
        names.push(native.fromUtf8(scratch.subarray(at + ENTRY.name, scratch.indexOf(0, at + ENTRY.name))));
      }
    }
  } finally {
    native.close(descriptor);
  }
  return names.filter((name) => name !== '.' && name !== '..').sort();
}

function makeDirectory(path: string, mode: number): void {
  let result = native.mkdir(path, mode);
  if (result === -ENOENT && parentOf(path) !== path) {
    makeDirectory(parentOf(path), mode);
    result = native.mkdir(path, mode);
  }
  // A read-only file system may complain of that first, though the directory is there.
  if (result < 0 && native.stat(`${path}/.`, doubles.bytes) < 0) checked(result, 'mkdir', path);
}
