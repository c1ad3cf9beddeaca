import fs from 'node:fs';
import { promisify } from 'node:util';
import type { BlockingFileCalls, PrepareRead, ThreadedFileCalls } from '../runtime.js';

export const { O_RDONLY, O_WRONLY, O_CREAT, O_EXCL, O_TRUNC, O_APPEND, O_NONBLOCK } = fs.constants;

export const files: BlockingFileCalls = {
  open: (path, flags, mode) => fs.openSync(path, flags, mode),
  close: (descriptor) => fs.closeSync(descriptor),
  read: (descriptor, buffer, position) => fs.readSync(descriptor, buffer, 0, buffer.length, position ?? null),
  write: (descriptor, bytes) => fs.writeSync(descriptor, bytes),
  stat: (path) => fs.statSync(path),
  lstat: (path) => fs.lstatSync(path),
  fstat: (descriptor) => fs.fstatSync(descriptor),
  fileSystemType: (path) => fs.statfsSync(path).type,
  list: (directory) => fs.readdirSync(directory),
  realPath: (path) => fs.realpathSync.native(path),
  readLink: (path) => fs.readlinkSync(path),
  link: (from, to) => fs.linkSync(from, to),
  rename: (from, to) => fs.renameSync(from, to),
  unlink: (path) => fs.unlinkSync(path),
  makeDirectory: (path, mode) => void fs.mkdirSync(path, { recursive: true, mode }),
  watch(path, onChange) {
    const watcher = fs.watch(path, { persistent: false }, onChange);
    watcher.on('error', () => watcher.close());
    return () => watcher.close();
  },
};

export const filesOnThread: ThreadedFileCalls = {
  open: (path, flags, mode) => promisify(fs.open)(path, flags, mode),
  close: (descriptor) => promisify(fs.close)(descriptor),
  read: (descriptor, buffer, position) =>
    countOf((done) => fs.read(descriptor, buffer, 0, buffer.length, position ?? null, done)),
  write: (descriptor, bytes) => countOf((done) => fs.write(descriptor, bytes, done)),
  stat: (path) => promisify(fs.stat)(path),
  fileSystemType: async (path) => (await promisify(fs.statfs)(path)).type,
  rename: (from, to) => promisify(fs.rename)(from, to),
  unlink: (path) => promisify(fs.unlink)(path),
};

export const prepareRead: PrepareRead = (descriptor, buffer, done) => () =>
  fs.read(descriptor, buffer, 0, buffer.length, 0, done);

function countOf(call: (done: (error: Error | null, count: number) => void) => void): Promise<number> {
  return new Promise((resolve, reject) => call((error, count) => (error ? reject(error) : resolve(count))));
}
