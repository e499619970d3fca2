/** The compression in other libraries' files. A codec is loaded when a file first needs it, as most never do. */
import { createRequire } from 'node:module';
import { LookasideError, messageOf } from '../errors.js';
import { expandZstd } from './zstd.js';

/** Mirrors `Codec` in native/store/decompressor.h. */
const Codec = { None: 0, Zlib: 1, Snappy: 2, Zstd: 3 } as const;

/** Snappy's best is 64 bytes from 3. */
const SNAPPY_BEST_RATIO = 22;
/** WebAssembly memory never shrinks, so an instance that has expanded more than this is not kept. */
const SNAPPY_KEPT_BYTES = 4 << 20;

interface Libraries {
  zlib: typeof import('node:zlib');
  hysnappy: typeof import('hysnappy');
}

/** Each `require` is spelled out, for tracers such as `@vercel/nft`. */
function load(name: keyof Libraries): unknown {
  // Not at the top: in a CommonJS bundle this throws, which would hide the addon's advice on bundling.
  const require = createRequire(import.meta.url);
  return name === 'zlib' ? require('node:zlib') : require('hysnappy');
}

function lazily<Name extends keyof Libraries>(name: Name): () => Libraries[Name] {
  let library: Libraries[Name] | undefined;
  return () => {
    try {
      library ??= load(name) as Libraries[Name];
      return library;
    } catch (cause) {
      const message = `This file needs the package ${name}, which cannot be loaded (${messageOf(cause)}). Install it.`;
      throw new LookasideError('UNSUPPORTED', message, { cause });
    }
  };
}

const zlib = lazily('zlib');
const hysnappy = lazily('hysnappy');

let idleSnappy: ((block: Uint8Array, size: number) => Uint8Array) | undefined;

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
  const snappy = idleSnappy ?? hysnappy().snappyUncompressor();
  // Nor is one that has failed, and may have been left in any state.
  idleSnappy = undefined;
  const bytes = snappy(block, size);
  if (size <= SNAPPY_KEPT_BYTES) idleSnappy = snappy;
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
