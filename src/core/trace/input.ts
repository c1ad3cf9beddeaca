import { closeSync, createReadStream, fstatSync, openSync, readSync } from 'node:fs';
import { Readable } from 'node:stream';
import { causeOf, errorCode, UserError } from '../errors.js';

export type Chunks = AsyncIterableIterator<Buffer>;

export interface Input {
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
export async function openInput(path: string): Promise<Input> {
  const name = path === '-' ? 'standard input' : path;
  const { stream, size, tail } = path === '-' ? { stream: process.stdin, size: 0, tail: undefined } : openFile(path);
  let bytesRead = 0;
  async function* stored(): Chunks {
    try {
      for await (const chunk of stream as AsyncIterable<Buffer>) {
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
    close: () => void stream.destroy(),
  };
}

function openFile(path: string): { stream: Readable; size: number; tail: Buffer | undefined } {
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    const stats = fstatSync(fd);
    const size = stats.isFile() ? stats.size : 0;
    const tail = size > 0 ? Buffer.alloc(Math.min(size, TAIL_BYTES)) : undefined;
    if (tail) readSync(fd, tail, 0, tail.length, size - tail.length);
    return { stream: createReadStream(path, { fd, highWaterMark: CHUNK_BYTES }), size, tail };
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    throw cannotRead(path, error);
  }
}

function cannotRead(name: string, error: unknown): UserError {
  return new UserError(`Cannot read the trace ${name}: ${causeOf(error)}.`, {
    hint: 'Check the path and its permissions.',
  });
}

async function* gunzip(name: string, packed: Chunks): Chunks {
  const { createGunzip } = await import('node:zlib');
  const unpacker = createGunzip({ chunkSize: CHUNK_BYTES });
  Readable.from(packed, { highWaterMark: 1 })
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
    else start = start.length === 0 ? next.value : Buffer.concat([start, next.value]);
  }
  async function* chunks(): Chunks {
    yield start;
    yield* source;
  }
  return { start, isWhole, chunks: chunks() };
}
