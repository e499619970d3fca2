/** The one rule by which builds and lookups spell a key that Parquet or Spark has as a timestamp, a decimal or bytes. */
import { KeyPacker, type PackedKeys } from '../dictionary/packed-keys.js';
import type { Reader } from '../dictionary/reader.js';
import type { CheckedLookup } from './check.js';
import { type BatchKeys, hasKey, KeyGatherer, type KeySource } from './keys.js';

/** A timestamp or a decimal. Bytes are their own key, and also find their Base64. */
export class TypedKey {
  /** `written` is ISO 8601 with 3, 6 or 9 decimals, and a `Z` if it is in UTC; or digits with all of their scale. */
  constructor(
    readonly kind: 'instant' | 'decimal',
    readonly written: string,
  ) {}

  /** What a build stores. A time without a zone counts as UTC, and midnight as its day, as for a `Date`. */
  get key(): string {
    return String(this.point).replace('T00:00:00.000Z', '');
  }

  /** What it is among ranges, where a day is not its first instant. */
  get point(): string | number | bigint {
    if (this.kind === 'decimal') return decimalOf(this.written);
    return this.written.endsWith('Z') ? this.written : `${this.written}Z`;
  }

  /**
   * What a lookup tries, in order: the key, and then the value as a dictionary built from text would have it. The last
   * is only for a file that is `older` than this rule, whose build cut times to the millisecond.
   */
  spellings(older: boolean): string[] {
    const { key, written } = this;
    if (this.kind === 'decimal') return [key, written];
    const spellings = [key, written, String(this.point)];
    return older ? [...spellings, new TypedKey('instant', written.replace(/(?<=\.\d{3})\d+/, '')).key] : spellings;
  }
}

/** Gathers the keys of a batch. Where a field is typed, its key takes the first spelling that the dictionary has. */
export function gatherTyped<Record>(
  lookup: CheckedLookup,
  reader: Reader,
  source: KeySource<Record>,
  addAll: (gatherer: KeyGatherer<Record>) => void,
): { keys: BatchKeys; present: string[] } {
  const older = reader.description.format === 'lookaside' && reader.about.type === undefined;
  /** The places among the spellings at which some key differs from its first. */
  const others = new Set<number>();
  const gather = (place: number) => {
    const spell = (field: unknown, isPoint: boolean): unknown => {
      if (typeof field !== 'object') return field;
      if (Array.isArray(field)) return field.map((item) => spell(item, isPoint));
      if (!(field instanceof TypedKey || field instanceof Uint8Array)) return field;
      if (isPoint) return field instanceof TypedKey ? field.point : field;
      const spellings =
        field instanceof TypedKey ? field.spellings(older) : [field, Buffer.from(field).toString('base64')];
      for (let at = 1; at < spellings.length; at++) if (spellings.indexOf(spellings[at]) === at) others.add(at);
      return spellings[place] ?? spellings[0];
    };
    const fieldAt = (record: Record, path: string) =>
      spell(source.fieldAt(record, path), lookup.points === true && path === lookup.on.at(-1));
    const gatherer = new KeyGatherer(lookup, {
      fieldAt,
      oddKey: source.oddKey.bind(source),
      refuse: source.refuse.bind(source),
    });
    addAll(gatherer);
    return { keys: gatherer.pack(new KeyPacker()), present: gatherer.present };
  };
  const { keys, present } = gather(0);
  if (others.size === 0) return { keys, present };
  const chosen = new Array<PackedKeys | undefined>(keys.count).fill(undefined);
  for (const place of [0, ...[...others].sort()]) {
    const spelt = place === 0 ? keys : gather(place).keys;
    const rows = reader.lookUp(spelt);
    for (let key = 0; key < keys.count; key++) if (rows.found(key)) chosen[key] ??= spelt;
    if (!chosen.includes(undefined)) break;
  }
  const packer = new KeyPacker();
  for (const [key, spelt = keys] of chosen.entries()) {
    packer.add(hasKey(spelt, key) ? spelt.bytes.subarray(spelt.spans[2 * key], spelt.spans[2 * key + 1]) : undefined);
  }
  return { keys: { ...keys, bytes: packer.bytes, spans: packer.spans }, present };
}

/** A decimal as an integer where it is one, as a number where that keeps its digits, and else as text. */
export function decimalOf(written: string): number | bigint | string {
  const short = written.includes('.') ? written.replace(/\.?0*$/, '') : written;
  if (!short.includes('.')) return Number.isSafeInteger(Number(short)) ? Number(short) : BigInt(short);
  return short.replace(/^[-0.]+|\./g, '').length <= 15 ? Number(short) : short;
}
