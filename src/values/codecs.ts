/** The compression in other libraries' files. A codec is loaded when a file first needs it, as most never do. */
import { createRequire } from 'node:module';
import { LookasideError, messageOf } from '../errors.js';
import { expandZstd } from './zstd.js';

/** Mirrors `Codec` in native/store/decompressor.h. */
const Codec = { None: 0, Zlib: 1, Snappy: 2, Zstd: 3 } as const;

/** Snappy's best is 64 bytes from 3. */
const SNAPPY_BEST_RATIO = 22;

let loadedZlib: typeof import('node:zlib') | undefined;
let snappy: (block: Uint8Array, out: Uint8Array) => void;

/** Takes the addon's decoder, which fills `out` or throws. */
export function useSnappy(expand: typeof snappy): void {
  snappy = expand;
}

/** What `block` expands to, which may be `block` itself. Throws a plain error if it is bad, or exceeds `limit` bytes. */
export function expand(codec: number, block: Uint8Array, limit: number): Uint8Array {
  switch (codec) {
    case Codec.None:
      return block;
    case Codec.Zlib:
      return zlib().inflateSync(block, { maxOutputLength: limit });
    case Codec.Snappy:
      return expandSnappy(block, checkSize(snappySize(block), Math.min(limit, SNAPPY_BEST_RATIO * block.length)));
    case Codec.Zstd:
      return expandZstd(block, limit);
    default:
      throw new Error(`its codec is ${codec}, which is unknown`);
  }
}

/** Not at the top: in a CommonJS bundle `import.meta` throws, which would hide the addon's advice on bundling. */
function zlib(): typeof import('node:zlib') {
  loadedZlib ??= createRequire(import.meta.url)('node:zlib') as typeof import('node:zlib');
  return loadedZlib;
}

/** `expand` for the addon, which knows the file's name: the bytes, or why the block is bad. */
export function expandOrExplain(codec: number, block: Uint8Array, limit: number): Uint8Array | string {
  try {
    return expand(codec, block, limit);
  } catch (error) {
    if (error instanceof LookasideError) throw error;
    return messageOf(error);
  }
}

function checkSize(size: number, limit: number): number {
  if (size <= limit) return size;
  throw new Error(`it claims ${size} bytes, and the most is ${limit}`);
}

function expandSnappy(block: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  try {
    snappy(block, bytes);
  } catch (error) {
    throw new Error(messageOf(error));
  }
  return bytes;
}

/** A block starts with its size, as a varint. */
function snappySize(block: Uint8Array): number {
  let size = 0;
  for (let at = 0; at < Math.min(block.length, 5); at++) {
    size += (block[at] & 0x7f) * 2 ** (7 * at);
    if (block[at] < 0x80) return size;
  }
  throw new Error('it is not Snappy');
}
