import { isUint8Array } from 'node:util/types';
import { show } from '../arguments.js';
import { endPart, partOf, withEmptyParts } from '../dictionary/key-parts.js';
import { spellTypedEnd } from '../dictionary/points.js';
import type { Key } from '../dictionary/types.js';
import { LookasideError } from '../errors.js';
import type { ByteWriter } from '../values/byte-writer.js';
import type { BuildPlan } from './options.js';
import { checkSparkeyParts } from './sparkey-limits.js';

const MAX_KEY_BYTES = 65_535;
const MAX_PARTS = 255;

/**
 * Checks the keys of one build, and writes them joined; that of a range with one part more, for its end. An error's
 * message is a clause, to be put after the row.
 */
export class KeyWriter {
  /** How many parts every key has; 0 until the first. */
  parts = 0;
  readonly #out: ByteWriter;
  readonly #isSparkey: boolean;
  readonly #hasRanges: boolean;
  readonly #links: boolean;

  constructor(out: ByteWriter, { kind, ranges, link }: Pick<BuildPlan, 'kind' | 'ranges' | 'link'>) {
    this.#links = link;
    this.#hasRanges = ranges !== undefined;
    this.#out = out;
    this.#isSparkey = kind === 'sparkey';
  }

  /** Takes the first count as that of all keys, and refuses any other. */
  expectParts(count: number): void {
    if (count === this.parts && count > 0) return;
    if (count === 0) throw refusal('the key is an empty array. Give it at least one part.');
    if (this.parts > 0) {
      const has = count === 1 ? 'one part' : `${count} parts`;
      throw refusal(`the key has ${has}, and the keys before it have ${this.parts}. Give every key the same number.`);
    }
    if (count > MAX_PARTS) {
      throw new LookasideError('LIMIT', `the key has ${count} parts, and the most is ${MAX_PARTS}. Join some.`);
    }
    if (this.#isSparkey) checkSparkeyParts(count);
    this.parts = count;
  }

  /** Writes a key as `build` takes it. Without ranges, `to` is some other field of the caller's, and is ignored. */
  write(key: unknown, to: unknown): void {
    if (!this.#hasRanges && !Array.isArray(key)) {
      if (typeof key !== 'string' && !isUint8Array(key)) {
        throw refusal(`the key is ${show(key)}. Give a string or a Uint8Array.`);
      }
      this.expectParts(1);
      appendKey(key, this.#out);
      return;
    }
    const parts: unknown[] = Array.isArray(key) ? (this.#links ? (withEmptyParts(key) as unknown[]) : key) : [key];
    this.expectParts(parts.length);
    const last = parts.length - 1;
    for (let i = 0; i < last; i++) this.#writePart(checkPart(parts, i));
    if (this.#hasRanges) {
      this.#writeEnd('the key', parts[last]);
      this.#writeEnd('its end', to ?? '');
      // The last part needs nothing after it.
      this.#out.length--;
    } else {
      appendKey(checkPart(parts, last), this.#out);
    }
  }

  /** Writes a key that lies in `bytes`. `spans` has a start and an end for each part, and among ranges for `to`. */
  writeSpans(bytes: Uint8Array, spans: ArrayLike<number>): void {
    this.expectParts(spans.length / 2 - (this.#hasRanges ? 1 : 0));
    for (let i = 0; i < spans.length; i += 2) {
      const start = this.#out.length;
      this.#out.writeBytes(bytes, spans[i], spans[i + 1]);
      if (i + 2 < spans.length || this.#hasRanges) endPart(this.#out, start);
    }
    if (this.#hasRanges) this.#out.length--;
  }

  #writePart(part: Key): void {
    const start = this.#out.length;
    appendKey(part, this.#out);
    endPart(this.#out, start);
  }

  /** Text is escaped, so that none can pass for a mark of a type, or for the other end. */
  #writeEnd(name: string, end: unknown): void {
    if (typeof end === 'string' || isUint8Array(end)) {
      this.#writePart(end);
      return;
    }
    const typed = spellTypedEnd(end);
    if (typed === undefined) throw refusal(`${name} is ${show(end)}. Give a string, a number, a bigint or a Date.`);
    this.#out.writeText(typed);
    endPart(this.#out, this.#out.length);
  }
}

function checkPart(parts: readonly unknown[], index: number): Key {
  const part = partOf(parts[index]);
  if (part !== undefined) return part;
  throw refusal(`part ${index + 1} of the key is ${show(parts[index])}. Give a string or a number.`);
}

/** Appends a key's bytes, and returns how many they are. */
export function appendKey(key: Key, out: ByteWriter): number {
  const start = out.length;
  if (typeof key !== 'string') {
    out.writeBytes(key);
  } else if (!out.writeText(key)) {
    throw refusal(`the key ${show(key)} holds half a surrogate pair, which UTF-8 cannot. Mend the text.`);
  }
  return out.length - start;
}

/** Refuses a key of more bytes than a dictionary's may have. */
export function checkKeyLength(length: number): void {
  if (length > MAX_KEY_BYTES) {
    throw new LookasideError('LIMIT', `the key has ${length} bytes, and the most is ${MAX_KEY_BYTES}. Shorten it.`);
  }
}

/** A `BAD_INPUT` whose message is a clause, to be put after the row. */
export function refusal(clause: string): LookasideError {
  return new LookasideError('BAD_INPUT', clause);
}
