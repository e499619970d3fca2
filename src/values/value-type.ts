import { isDate, isFloat32Array, isUint8Array } from 'node:util/types';

/** `long` is an integer that a double would round, and `other` whatever is too wide, deep or large to describe. */
const KINDS = [
  'null',
  'boolean',
  'integer',
  'long',
  'number',
  'text',
  'bytes',
  'date',
  'other',
  'list',
  'struct',
] as const;

/** A kind of value. */
export type Kind = (typeof KINDS)[number];

/** A `ValueType` as plain data: each kind that its values have. */
export type TypeRecord = (Kind | { list: TypeRecord } | { struct: [name: string, type: TypeRecord][] })[];

const BITS = Object.fromEntries(KINDS.map((kind, place) => [kind, 1 << place])) as Record<Kind, number>;

/** The kinds that hold others besides their own. */
const HOLDS: Partial<Record<Kind, number>> = { long: BITS.integer, number: BITS.integer, bytes: BITS.text };

/** Objects with more names than this between them are maps, and no struct. */
export const MAX_FIELDS = 1024;
/** The most that one type describes below its top. */
const MAX_NESTED_FIELDS = 4096;
const MAX_DEPTH = 48;

/** The type of some values, which widens to hold each that it sees. */
export class ValueType {
  /** Of the items of the lists among them. */
  item: ValueType | undefined;
  /** Of the fields of the objects among them, in the order that they first came; none once those are `other`. */
  readonly fields = new Map<string, ValueType>();
  #kinds = 0;
  #unlisted = false;
  readonly #maxFields: number;
  readonly #depth: number;
  readonly #nested: { fields: number };

  constructor(maxFields = MAX_FIELDS, parent?: ValueType) {
    this.#maxFields = maxFields;
    this.#depth = parent ? parent.#depth + 1 : 0;
    this.#nested = parent ? parent.#nested : { fields: 0 };
  }

  /** The one kind that holds all the values but `null`; `other` if none does. */
  get kind(): Kind {
    const kinds = this.#kinds & ~BITS.null;
    const holdsAll = (kind: Kind) => (kinds & ~(HOLDS[kind] ?? 0)) === BITS[kind] || kinds === BITS[kind];
    return kinds === 0 ? 'null' : (KINDS.find(holdsAll) ?? 'other');
  }

  /** Whether no value, not even `null`, is of another kind. */
  isOnly(kind: Kind): boolean {
    return (this.#kinds & ~BITS[kind]) === 0;
  }

  /** Whether some value is of this kind. */
  has(kind: Kind): boolean {
    return (this.#kinds & BITS[kind]) !== 0;
  }

  see(value: unknown): this {
    if (typeof value === 'string') {
      this.#kinds |= BITS.text;
      return this;
    }
    const kind = kindOf(value);
    this.#kinds |= BITS[kind];
    if (kind === 'list') {
      const type = this.#itemType();
      if (Array.isArray(value)) for (const item of value) type?.see(item);
      else type?.include(['number']);
    } else if (kind === 'struct') {
      const object = value as Record<string, unknown>;
      for (const name of Object.keys(object)) this.#fieldType(name)?.see(object[name]);
    }
    return this;
  }

  /** Widens it to hold the values of another type. A kind that a later release has added counts as `other`. */
  include(record: TypeRecord): this {
    for (const each of record) {
      const kind = typeof each === 'string' ? each : (Object.keys(each)[0] as Kind);
      this.#kinds |= Object.hasOwn(BITS, kind) ? BITS[kind] : BITS.other;
      if (typeof each === 'string') continue;
      if ('list' in each) this.#itemType()?.include(each.list);
      if ('struct' in each) for (const [name, type] of each.struct) this.#fieldType(name)?.include(type);
    }
    return this;
  }

  toRecord(): TypeRecord {
    return KINDS.filter((kind) => this.has(kind)).map((kind) => {
      if (kind === 'list') return { list: this.item?.toRecord() ?? [] };
      return kind === 'struct' ? { struct: [...this.fields].map(([name, type]) => [name, type.toRecord()]) } : kind;
    });
  }

  #itemType(): ValueType | undefined {
    if (this.#depth === MAX_DEPTH) return this.#giveUp();
    this.item ??= new ValueType(MAX_FIELDS, this);
    return this.item;
  }

  #fieldType(name: string): ValueType | undefined {
    return this.fields.get(name) ?? this.#addField(name);
  }

  #addField(name: string): ValueType | undefined {
    if (this.#unlisted || this.fields.size === this.#maxFields || this.#depth === MAX_DEPTH) return this.#giveUp();
    if (this.#depth > 0 && ++this.#nested.fields > MAX_NESTED_FIELDS) return this.#giveUp();
    const type = new ValueType(MAX_FIELDS, this);
    this.fields.set(name, type);
    return type;
  }

  #giveUp(): undefined {
    this.#kinds |= BITS.other;
    this.#unlisted = true;
    this.fields.clear();
  }
}

/** The kind of one value. An array of floats is a list. */
export function kindOf(value: unknown): Kind {
  if (typeof value === 'string') return 'text';
  if (typeof value === 'number') return Number.isSafeInteger(value) && !Object.is(value, -0) ? 'integer' : 'number';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'bigint') {
    return Number.isSafeInteger(Number(value)) ? 'integer' : BigInt.asIntN(64, value) === value ? 'long' : 'other';
  }
  if (typeof value !== 'object' || value === null) return 'null';
  if (Object.getPrototypeOf(value) === Object.prototype) return 'struct';
  if (Array.isArray(value) || isFloat32Array(value)) return 'list';
  return isDate(value) ? 'date' : isUint8Array(value) ? 'bytes' : 'struct';
}
