/** Copies `bytes` into `slot`, a buffer that threads share, from `at` on; or into a larger one if they do not fit. */
export function copyInto(slot: SharedArrayBuffer | undefined, at: number, bytes: Uint8Array): SharedBytes {
  const end = at + bytes.length;
  const fits = slot !== undefined && slot.byteLength >= end;
  // Into shared memory `set` copies a byte at a time, unless the two sides happen to be aligned alike.
  return Buffer.from(fits ? slot : new SharedArrayBuffer(2 * end), at, bytes.length).fill(bytes);
}

/** Bytes in such a buffer. */
export type SharedBytes = Uint8Array<SharedArrayBuffer>;
