import { files, filesOnThread, O_NONBLOCK, O_RDONLY, O_TRUNC, O_WRONLY } from '#runtime/files';
import { causeOf, orUndefined, UserError } from '../../base/errors.js';
import type { FileStatus } from '../runtime.js';
import { type Access, type OpenAttribute, type Sysfs, systemError } from '../sysfs.js';
import { attributeReader, textOf } from './attribute-reader.js';
import { toBytes } from './bytes.js';
import { isDirectory } from './file-types.js';
import { absolutePath, parentOf } from './paths.js';
import { isOnRemoteMount } from './remote-mounts.js';
import { callDevice, isOutOfThreads, reserveThreads } from './thread-pool.js';
import { withOpenFile } from './whole-files.js';

// sysfs ignores O_NONBLOCK, but it keeps a pipe in a copied tree from blocking the open.
const READ = O_RDONLY | O_NONBLOCK;
const WRITE = O_WRONLY | O_NONBLOCK | O_TRUNC;
/** As `statfs` numbers them: sysfs, procfs and debugfs. */
const KERNEL_FILE_SYSTEMS = [0x62656572, 0x9fa0, 0x64626720];

/**
 * The real `/sys`, or a tree of ordinary files under `root`. A file on a remote mount is touched only on a thread, so
 * the look-ups that answer at once take it to be there, and to have no neighbours.
 */
export class RealSysfs implements Sysfs {
  readonly root: string | undefined;

  constructor(root?: string) {
    this.root = root === undefined ? undefined : realDirectory(root);
  }

  list(directory: string): string[] {
    if (this.isRemote(directory)) return [];
    return orUndefined(() => files.list(this.confined(directory)).sort(byNumber)) ?? [];
  }

  label(path: string): string | undefined {
    if (this.isRemote(path)) return undefined;
    const buffer = new Uint8Array(256);
    return orUndefined(() =>
      withOpenFile(files.open(this.confined(path), READ), (descriptor) =>
        textOf(buffer, files.read(descriptor, buffer)),
      ),
    );
  }

  realPath(path: string): string | undefined {
    if (this.isRemote(path)) return path;
    return orUndefined(() => files.realPath(this.confined(path)).slice(this.root?.length));
  }

  access(path: string): Access {
    if (this.isRemote(path)) return { exists: true, readable: true, writable: true, outside: false };
    const outside = this.leavesRoot(path);
    const mode = outside ? undefined : orUndefined(() => files.stat(this.onHost(path)).mode);
    return {
      exists: mode !== undefined,
      readable: Boolean((mode ?? 0) & 0o444),
      writable: Boolean((mode ?? 0) & 0o222),
      outside,
    };
  }

  async modifiedAt(path: string): Promise<number | undefined> {
    try {
      const hostPath = this.confined(path);
      const fileSystem = await callDevice(() => filesOnThread.fileSystemType(hostPath));
      return this.isOrdinary(fileSystem) ? (await statOnThread(hostPath)).mtimeMs / 1000 : undefined;
    } catch {
      return undefined;
    }
  }

  async read(path: string): Promise<string> {
    const attribute = this.open(path);
    try {
      return await attribute.read();
    } finally {
      attribute.close();
    }
  }

  async write(path: string, value: string): Promise<void> {
    if (this.isRemote(path)) return withRemote(path, WRITE, (descriptor) => writeText(descriptor, value));
    const descriptor = files.open(this.confined(path), WRITE);
    try {
      await writeText(descriptor, value);
    } finally {
      files.close(descriptor);
    }
  }

  open(path: string): OpenAttribute {
    if (this.isRemote(path))
      return {
        read: () => withRemote(path, READ, (descriptor) => attributeReader(descriptor)()),
        close: () => undefined,
      };
    const descriptor = files.open(this.confined(path), READ);
    const close = () => files.close(descriptor);
    // The kernel tells of a removed device with ENODEV. An ordinary file has to be asked whether it was replaced.
    const hostPath = this.onHost(path);
    if (!this.isOrdinary(orUndefined(() => files.fileSystemType(hostPath)))) {
      return { read: attributeReader(descriptor), close };
    }
    const inode = files.fstat(descriptor).ino;
    const confirm = ({ ino }: FileStatus) => {
      if (ino !== inode) throw systemError('ENODEV');
    };
    if (this.root !== undefined)
      return { read: attributeReader(descriptor, () => confirm(files.stat(hostPath))), close };
    const read = attributeReader(descriptor);
    const confirmAndRead = (status: FileStatus) => {
      confirm(status);
      return read();
    };
    return { read: () => statOnThread(hostPath).then(confirmAndRead), close };
  }

  watch(path: string, onSignal: () => void): () => void {
    return orUndefined(() => files.watch(this.confined(path), onSignal)) ?? (() => undefined);
  }

  reserve(calls: number): boolean {
    return reserveThreads(calls);
  }

  isStarved(): boolean {
    return isOutOfThreads();
  }

  private isRemote(path: string): boolean {
    return this.root === undefined && isOnRemoteMount(path);
  }

  private isOrdinary(fileSystem: number | undefined): boolean {
    return this.root !== undefined || !KERNEL_FILE_SYSTEMS.includes(fileSystem ?? 0);
  }

  /** Joined as text and never normalised: real paths pass through a link and back out with `..`. */
  private onHost(path: string): string {
    return this.root === undefined ? path : `${this.root}/${path}`;
  }

  private confined(path: string): string {
    if (this.root === undefined) return path;
    const real = files.realPath(this.onHost(path));
    if (!this.contains(real)) throw systemError('EXDEV', `it leads outside ${this.root}`);
    return real;
  }

  private contains(hostPath: string): boolean {
    return `${hostPath}/`.startsWith(`${this.root}/`);
  }

  /** Judges a path that does not exist yet by the part of it that does. */
  private leavesRoot(path: string): boolean {
    if (this.root === undefined) return false;
    const full = this.onHost(path);
    for (let known = full; ; known = parentOf(known)) {
      const real = orUndefined(() => files.realPath(known));
      if (real === undefined) continue;
      // A missing name may yet become a link, so a ".." after it proves nothing unless it climbs out of any tree.
      return !this.contains(real) || !this.contains(absolutePath(`${real}/${full.slice(known.length)}`));
    }
  }
}

/** Outside a copied tree, an ordinary file may be on a mount that hangs, as NFS and FUSE can. */
function statOnThread(hostPath: string): Promise<FileStatus> {
  return callDevice(() => filesOnThread.stat(hostPath));
}

async function writeText(descriptor: number, text: string): Promise<void> {
  await callDevice(() => filesOnThread.write(descriptor, toBytes(text)));
}

/** Opens, uses and closes a file, all on threads. */
async function withRemote<T>(path: string, flags: number, use: (descriptor: number) => Promise<T>): Promise<T> {
  const descriptor = await callDevice(() => filesOnThread.open(path, flags));
  // A network file system may report a failed write only now.
  return use(descriptor).finally(() => callDevice(() => filesOnThread.close(descriptor)));
}

function realDirectory(root: string): string {
  const hint = 'Give the directory that holds the tree\'s "sys" folder.';
  let real: string;
  try {
    real = files.realPath(root);
  } catch (error) {
    throw new UserError(`Cannot use ${root} as the root: ${causeOf(error)}.`, { hint });
  }
  if (!isDirectory(files.stat(real)))
    throw new UserError(`Cannot use ${root} as the root: it is not a directory.`, { hint });
  return real === '/' ? '' : real;
}

function byNumber(a: string, b: string): number {
  const key = (name: string) => name.replace(/\d+/g, (digits) => digits.padStart(12, '0'));
  return key(a) < key(b) ? -1 : 1;
}
