/** The ASCII codes that the readers and writers look for. */
export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;

/** A byte that no UTF-8 has. A chunk that starts with it stands for a slice of Parquet. */
export const SLICE_MARK = 0xff;

/** No bytes. */
export const EMPTY: Buffer = Buffer.alloc(0);

/** The same memory as a `Buffer`. Bytes that come from another thread arrive as a plain `Uint8Array`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether `bytes` begins with `signature`, a string of one character per byte. */
export function startsWith(bytes: Buffer, signature: string): boolean {
  return bytes.toString('latin1', 0, signature.length) === signature;
}

/** How many line ends (LF, CRLF or CR) lie from `start` to `end`. */
export function countLines(bytes: Uint8Array, start = 0, end = bytes.length): number {
  let lines = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) lines++;
  }
  return lines;
}

/**
 * The offset after the last line end that lies from `start` to `end`, or 0 if there is none. A CR in the very last
 * byte does not count, because its LF may be yet to come.
 */
export function afterLastLine(bytes: Buffer, start = 0, end = bytes.length): number {
  for (let at = end - 1; at >= start; at--) {
    if (bytes[at] === LF || (bytes[at] === CR && at + 1 < bytes.length)) return at + 1;
  }
  return 0;
}
