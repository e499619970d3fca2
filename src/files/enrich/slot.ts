/**
 * Copies `bytes` into `slot` from `at` on, or into a larger one if they do not fit.
 *
 * Chunks and their outputs cross between threads in a few shared buffers that go round. Transferring fresh ones would
 * cost page faults and collections, and a thread's first transfer makes V8 check all its typed arrays from then on.
 */
export function copyInto(slot: SharedArrayBuffer | undefined, at: number, bytes: Uint8Array): SharedBytes {
  const end = at + bytes.length;
  const fits = slot !== undefined && slot.byteLength >= end;
  // Into shared memory `set` copies a byte at a time, unless the two sides happen to be aligned alike.
  return Buffer.from(fits ? slot : new SharedArrayBuffer(2 * end), at, bytes.length).fill(bytes);
}

/** Bytes in such a buffer. */
export type SharedBytes = Uint8Array<SharedArrayBuffer>;
