import { closeSync, createReadStream, fstatSync, openSync, readSync } from 'node:fs';
import { Readable } from 'node:stream';
import { causeOf, errorCode, UserError } from '../base/errors.js';

/** A chunk may be overwritten once the next is asked for. */
export type Chunks = AsyncIterableIterator<Buffer>;

export interface ByteSource {
  name: string;
  /** Unpacked, but otherwise as stored. */
  chunks: Chunks;
  /** The last bytes of an ordinary file that is not packed. */
  tail: Buffer | undefined;
  fractionRead(): number | undefined;
  close(): void;
}

const CHUNK_BYTES = 256 * 1024;
const TAIL_BYTES = 16 * 1024;
const GZIP_MAGIC = '1f8b';

/** Opens a file, or standard input for `-`, gzipped or not. */
export async function openInput(path: string): Promise<ByteSource> {
  const name = path === '-' ? 'standard input' : path;
  const { source, size, tail, close } = path === '-' ? fromStream(process.stdin) : openFile(path);
  let bytesRead = 0;
  async function* stored(): Chunks {
    try {
      for await (const chunk of source) {
        bytesRead += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw cannotRead(name, error);
    }
  }
  const { start, chunks } = await peek(stored(), (bytes) => bytes.length >= GZIP_MAGIC.length / 2);
  const isPacked = start.toString('hex', 0, 2) === GZIP_MAGIC;
  return {
    name,
    chunks: isPacked ? gunzip(name, chunks) : chunks,
    tail: isPacked ? undefined : tail,
    fractionRead: () => (size > 0 ? Math.min(1, bytesRead / size) : undefined),
    close,
  };
}

interface Opened {
  source: Iterable<Buffer> | AsyncIterable<Buffer>;
  /** 0 where it is not known. */
  size: number;
  tail: Buffer | undefined;
  close: () => void;
}

function fromStream(stream: Readable): Opened {
  return { source: stream, size: 0, tail: undefined, close: () => void stream.destroy() };
}

function openFile(path: string): Opened {
  let fd: number | undefined;
  const close = () => {
    if (fd !== undefined) closeSync(fd);
    fd = undefined;
  };
  try {
    fd = openSync(path, 'r');
    const stats = fstatSync(fd);
    if (!stats.isFile()) return fromStream(createReadStream(path, { fd }));
    const tail = Buffer.alloc(Math.min(stats.size, TAIL_BYTES));
    readSync(fd, tail, 0, tail.length, stats.size - tail.length);
    return { source: readInPlace(fd), size: stats.size, tail, close };
  } catch (error) {
    close();
    throw cannotRead(path, error);
  }
}

/** One buffer serves the whole file, which is quicker than a stream and leaves no garbage. */
function* readInPlace(fd: number): Iterable<Buffer> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let count = readSync(fd, buffer); count > 0; count = readSync(fd, buffer)) yield buffer.subarray(0, count);
}

function cannotRead(name: string, error: unknown): UserError {
  return new UserError(`Cannot read the trace ${name}: ${causeOf(error)}.`, {
    hint: 'Check the path and its permissions.',
  });
}

async function* gunzip(name: string, packed: Chunks): Chunks {
  const { createGunzip } = await import('node:zlib');
  const unpacker = createGunzip({ chunkSize: CHUNK_BYTES });
  Readable.from(copies(packed), { highWaterMark: 1 })
    .on('error', (error) => unpacker.destroy(error))
    .pipe(unpacker);
  try {
    yield* unpacker as AsyncIterable<Buffer>;
  } catch (error) {
    if (error instanceof UserError) throw error;
    const problem = errorCode(error) === 'Z_BUF_ERROR' ? 'it was cut short' : causeOf(error);
    throw new UserError(`Cannot unpack ${name}: ${problem}.`, {
      hint: 'Copy it again, or replay the part that is whole: zcat FILE | thermanager simulate -',
    });
  }
}

async function* copies(chunks: Chunks): Chunks {
  for await (const chunk of chunks) yield Buffer.from(chunk);
}

export interface Peeked {
  start: Buffer;
  /** `start` is all there is. */
  isWhole: boolean;
  /** Everything, `start` included. */
  chunks: Chunks;
}

/** Reads ahead until `isEnough`, without using anything up. */
export async function peek(source: Chunks, isEnough: (start: Buffer) => boolean): Promise<Peeked> {
  let start: Buffer = Buffer.alloc(0);
  let isWhole = false;
  while (!isWhole && !isEnough(start)) {
    const next = await source.next();
    if (next.done) isWhole = true;
    else start = Buffer.concat([start, next.value]);
  }
  async function* chunks(): Chunks {
    yield start;
    yield* source;
  }
  return { start, isWhole, chunks: chunks() };
}
