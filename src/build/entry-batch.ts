import { show } from '../arguments.js';
import type { FieldSummary } from '../dictionary/reader.js';
import { ByteWriter } from '../values/byte-writer.js';
import { ValueEncoder } from '../values/encoder.js';
import type { Tag } from '../values/tags.js';
import { ValueType } from '../values/value-type.js';
import { checkKeyLength, KeyWriter, refusal } from './key-writer.js';
import type { BuildPlan } from './options.js';
import { checkShardedKey, checkSparkeyEntry } from './sparkey-limits.js';

const BATCH_BYTES = 1 << 20;
const HEAD_BYTES = 24;

/**
 * Checks entries, and packs them for native/compile/compiler.cpp:
 *
 *     u32 key length | tag << 24, u32 value length, f64 weight, f64 row, key, value
 *
 * An error's message is a clause, to be put after the row.
 */
export class EntryBatch {
  readonly out = new ByteWriter(BATCH_BYTES + (1 << 16));
  readonly encoder = new ValueEncoder();
  readonly keys: KeyWriter;
  /** Of the values so far. */
  readonly type = new ValueType();
  readonly #isSparkey: boolean;
  readonly #isSharded: boolean;

  constructor({ kind, ranges, link, shards }: Pick<BuildPlan, 'kind' | 'ranges' | 'link' | 'shards'>) {
    this.keys = new KeyWriter(this.out, { kind, ranges, link });
    this.#isSparkey = kind === 'sparkey';
    this.#isSharded = shards > 1;
  }

  get full(): boolean {
    return this.out.length >= BATCH_BYTES;
  }

  /** What the values so far are like. Objects with a great many names between them are maps, and go unlisted. */
  get fieldSummary(): FieldSummary {
    const { type } = this;
    return { fields: [...type.fields.keys()], onlyFields: type.isOnly('struct'), type: type.toRecord() };
  }

  add(key: unknown, value: unknown, weight: unknown, row: number, to: unknown): void {
    const head = this.out.skip(HEAD_BYTES);
    this.keys.write(key, to);
    this.#endEntry(head, value, weight, row);
  }

  /** `add` for a key as `KeyWriter.writeSpans` takes it. */
  addSpans(bytes: Uint8Array, spans: ArrayLike<number>, value: unknown, weight: number, row: number): void {
    const head = this.out.skip(HEAD_BYTES);
    this.keys.writeSpans(bytes, spans);
    this.#endEntry(head, value, weight, row);
  }

  /**
   * Adds entries that an `EntryPacker` has made, whose values are like `example`. Their rows move on by `rowsBefore`.
   * `onEntry` hears of each row before its entry is checked.
   */
  addPacked(entries: Uint8Array, example: unknown, rowsBefore: number, onEntry: (row: number) => void): void {
    let head = this.out.skip(entries.length);
    // Out of shared memory, `set` would copy a byte at a time.
    this.out.bytes.fill(entries, head, this.out.length);
    this.type.see(example);
    for (const { view, length } = this.out; head < length; ) {
      const keyLength = view.getUint16(head, true);
      const row = rowsBefore + view.getFloat64(head + 16, true);
      view.setFloat64(head + 16, row, true);
      onEntry(row);
      if (this.#isSparkey) this.#checkSparkey(head, keyLength);
      head += HEAD_BYTES + keyLength + view.getUint32(head + 4, true);
    }
  }

  #endEntry(head: number, value: unknown, weight: unknown, row: number): void {
    const keyLength = this.out.length - head - HEAD_BYTES;
    const tag = this.encoder.encode(value, this.out);
    this.type.see(value);
    this.#writeHead(head, keyLength, tag, weight, row);
  }

  listFields(names: readonly string[]): void {
    if (names.length > 0) this.type.include([{ struct: names.map((name) => [name, []]) }]);
  }

  #writeHead(head: number, keyLength: number, tag: Tag, weight: unknown, row: number): void {
    checkKeyLength(keyLength);
    if (typeof weight !== 'number' || !Number.isSafeInteger(weight) || weight < 0) {
      throw refusal(`the weight is ${show(weight)}. Give an integer from 0 to 2^53 - 1.`);
    }
    const { view, length } = this.out;
    view.setUint32(head, keyLength | (tag << 24), true);
    view.setUint32(head + 4, length - head - HEAD_BYTES - keyLength, true);
    view.setFloat64(head + 8, weight, true);
    view.setFloat64(head + 16, row, true);
    if (this.#isSparkey) this.#checkSparkey(head, keyLength);
  }

  #checkSparkey(head: number, keyLength: number): void {
    const { bytes, view } = this.out;
    checkSparkeyEntry(bytes[head + 3] as Tag, view.getFloat64(head + 8, true));
    if (this.#isSharded) checkShardedKey(bytes, head + HEAD_BYTES, head + HEAD_BYTES + keyLength);
  }
}
