/** keyvi's values, which the addon hands over as they lie in the file. Damaged bytes make these throw plain errors. */
import { expand } from './codecs.js';
import { unpackPlain } from './message-pack/plain-reader.js';
import { MAX_VALUE_BYTES } from './tags.js';

/** An unsigned 64-bit integer in little-endian 16-bit words: fifteen bits in each, the lowest first. */
export function decodeKeyviInteger(bytes: Uint8Array, start: number, end: number): number | bigint {
  const bitsAt = (at: number): number => bytes[at] | ((bytes[at + 1] & 0x7f) << 8);
  let number = 0;
  for (let at = end - 2; at >= start; at -= 2) number = number * 0x8000 + bitsAt(at);
  if (Number.isSafeInteger(number)) return number;
  let integer = 0n;
  for (let at = end - 2; at >= start; at -= 2) integer = (integer << 15n) | BigInt(bitsAt(at));
  return integer;
}

/** A cell that holds MessagePack. */
export function decodeKeyviJson(bytes: Uint8Array, start: number, end: number): unknown {
  return unpackPlain(contentOf(bytes, start, end));
}

/** A cell that holds a vector. */
export function decodeKeyviFloats(bytes: Uint8Array, start: number, end: number): Float32Array {
  return new Float32Array(new Uint8Array(contentOf(bytes, start, end)).buffer);
}

/** A cell is the number of its codec, then its content in that codec. */
function contentOf(bytes: Uint8Array, start: number, end: number): Uint8Array {
  if (start === end) throw new Error('it is empty');
  return expand(bytes[start], bytes.subarray(start + 1, end), MAX_VALUE_BYTES);
}

/** The manifest in a file's first header: parsed if it is JSON, as most are, and otherwise as text. */
export function keyviManifest(header: string): unknown {
  const { manifest } = JSON.parse(header) as { manifest?: unknown };
  if (typeof manifest !== 'string' || manifest === '') return undefined;
  try {
    return JSON.parse(manifest);
  } catch {
    return manifest;
  }
}
