/**
 * The reference decoder of zstd, as WebAssembly, which scripts/zstd-module.js puts beside this file. Its C functions are
 * called directly, since the wrappers on npm start asynchronously and drop its errors. Bad input throws a plain error.
 */
import { readFileSync } from 'node:fs';
import { LookasideError } from '../errors.js';

/** zstd.h, in which every pointer and size has 32 bits. A negative result is an error's code. */
interface Library {
  memory: { buffer: ArrayBuffer };
  malloc(size: number): number;
  free(pointer: number): void;
  ZSTD_findDecompressedSize(source: number, size: number): bigint;
  ZSTD_decompress(target: number, capacity: number, source: number, size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Library };
};

/** From zstd_errors.h. */
const WINDOW_TOO_LARGE = 16;
const NO_MEMORY = 64;
const PROBLEMS: Record<number, string> = {
  10: 'it is not zstd',
  22: 'its checksum is wrong',
  32: 'it needs a zstd dictionary',
  70: 'it holds more than it claims',
  72: 'it was cut short',
};

/** WebAssembly memory never shrinks, so an instance that has grown beyond this is not kept. */
const KEPT_BYTES = 64 << 20;
/** How much a stream takes in, and gives out, at a time. */
const PIECE_BYTES = 512 << 10;

let compiled: object | undefined;
let idle: Library | undefined;

/** What the frames in `block` hold, which must be at most `limit` bytes. */
export function expandZstd(block: Uint8Array, limit: number): Uint8Array {
  const zstd = idle ?? instantiate();
  const pointers: number[] = [];
  try {
    const source = allocate(zstd, block.length);
    pointers.push(source);
    new Uint8Array(zstd.memory.buffer).set(block, source);
    // Negative if a frame does not give its size, or is bad.
    const claimed = zstd.ZSTD_findDecompressedSize(source, block.length);
    if (claimed > limit) throw new Error(`it claims ${claimed} bytes, and the most is ${limit}`);
    const capacity = claimed < 0 ? limit : Number(claimed);
    const target = allocate(zstd, capacity);
    pointers.push(target);
    const size = checked(zstd.ZSTD_decompress(target, capacity, source, block.length));
    return new Uint8Array(zstd.memory.buffer, target, size).slice();
  } finally {
    for (const pointer of pointers) zstd.free(pointer);
    idle = zstd.memory.buffer.byteLength <= KEPT_BYTES ? zstd : undefined;
  }
}

/** Decodes frames that come in pieces. It has an instance to itself, so there is nothing to free. */
export class ZstdStream {
  /** How many bytes it has taken in. */
  consumed = 0;
  readonly #zstd = instantiate();
  readonly #context = this.#zstd.ZSTD_createDCtx();
  readonly #source = allocate(this.#zstd, PIECE_BYTES);
  readonly #target = allocate(this.#zstd, PIECE_BYTES);
  /** A `ZSTD_inBuffer`, then a `ZSTD_outBuffer`: each is a pointer, a size and a position. */
  readonly #buffers = allocate(this.#zstd, 24);
  #inFrame = false;

  /** What `bytes` add to the content. Nothing is decoded until it is asked for. */
  *push(bytes: Uint8Array): Generator<Uint8Array> {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield* this.#decode(bytes.subarray(at, at + PIECE_BYTES));
  }

  /** Throws unless the input has stopped at the end of a frame. */
  end(): void {
    if (this.#inFrame) throw new Error('it was cut short');
  }

  *#decode(piece: Uint8Array): Generator<Uint8Array> {
    const { memory, ZSTD_decompressStream } = this.#zstd;
    // Growing the memory detaches its views, so none is kept across a call.
    const fields = () => new Uint32Array(memory.buffer, this.#buffers, 6);
    new Uint8Array(memory.buffer).set(piece, this.#source);
    for (let at = 0, isFull = false; at < piece.length || (isFull && this.#inFrame); ) {
      fields().set([this.#source, piece.length, at, this.#target, PIECE_BYTES, 0]);
      this.#inFrame = checked(ZSTD_decompressStream(this.#context, this.#buffers + 12, this.#buffers)) > 0;
      const [, , read, , , written] = fields();
      this.consumed += read - at;
      at = read;
      isFull = written === PIECE_BYTES;
      if (written > 0) yield new Uint8Array(memory.buffer, this.#target, written).slice();
    }
  }
}

function instantiate(): Library {
  if (typeof WebAssembly === 'undefined') {
    throw new LookasideError('UNSUPPORTED', 'Reading zstd needs WebAssembly. Run Node.js without --jitless.');
  }
  compiled ??= new WebAssembly.Module(readFileSync(new URL('./zstd.wasm', import.meta.url)));
  try {
    return new WebAssembly.Instance(compiled, { env: { emscripten_notify_memory_growth: () => undefined } }).exports;
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const problem = 'Reading zstd needs WebAssembly, for which Node.js reserves 10 GB of addresses, and cannot';
    const remedy = 'Raise ulimit -v, or set NODE_OPTIONS=--disable-wasm-trap-handler';
    throw new LookasideError('LIMIT', `${problem}. ${remedy}.`, { cause });
  }
}

function allocate(zstd: Library, size: number): number {
  return (size < 2 ** 31 && zstd.malloc(size)) || checked(-NO_MEMORY);
}

function checked(result: number): number {
  if (result >= 0) return result;
  if (result === -NO_MEMORY) throw new LookasideError('LIMIT', 'There is not enough memory to unpack zstd.');
  if (result === -WINDOW_TOO_LARGE) throw new WindowTooLarge('its window is too large');
  throw new Error(PROBLEMS[-result] ?? `zstd gives error ${-result}`);
}

/** A frame's window is beyond 128 MiB, the most that the `zstd` command also takes unless it is told otherwise. */
export class WindowTooLarge extends Error {}
