/**
 * Copies `bytes` to the start of `slot`, or of a larger one if they do not fit.
 *
 * Chunks and their outputs cross between threads in a few shared buffers that go round. Transferring fresh ones would
 * cost page faults and collections, and a thread's first transfer makes V8 check all its typed arrays from then on.
 */
export function copyInto(slot: SharedArrayBuffer | undefined, bytes: Uint8Array): Uint8Array<SharedArrayBuffer> {
  const fits = slot !== undefined && slot.byteLength >= bytes.length;
  const copy = new Uint8Array(fits ? slot : new SharedArrayBuffer(2 * bytes.length), 0, bytes.length);
  copy.set(bytes);
  return copy;
}
