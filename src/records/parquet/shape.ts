import type { SchemaElement } from 'hyparquet';
import { type Fields, hasFields, setField } from '../json/fields.js';
import { plainText } from '../json/stringify.js';

/** Objects with more names than this between them are maps, and no struct. */
const MAX_FIELDS = 1024;

/** `long` is an integer that a double would round, and `mixed` whatever no one type holds. It is written as text. */
type Kind = 'none' | 'boolean' | 'integer' | 'long' | 'number' | 'text' | 'list' | 'struct' | 'mixed';

const LEAF_TYPES = { boolean: 'BOOLEAN', integer: 'INT64', long: 'INT64', number: 'DOUBLE' } as const;

/** The Parquet type that holds all the JSON values that it has seen. */
export class Shape {
  #kind: Kind = 'none';
  #item: Shape | undefined;
  readonly #fields = new Map<string, Shape>();

  /** The items of a list. */
  get item(): Shape | undefined {
    return this.#kind === 'list' ? this.#item : undefined;
  }

  /** The fields of a struct. Parquet has none without fields. */
  get fields(): Map<string, Shape> | undefined {
    return this.#kind === 'struct' && this.#fields.size > 0 ? this.#fields : undefined;
  }

  /** The type of what is neither. */
  get leaf(): 'BOOLEAN' | 'INT64' | 'DOUBLE' | 'BYTE_ARRAY' {
    return LEAF_TYPES[this.#kind as keyof typeof LEAF_TYPES] ?? 'BYTE_ARRAY';
  }

  /** Widens the type to hold `value`. */
  see(value: unknown): void {
    if (value === null || value === undefined) return;
    this.#kind = widest(this.#kind, kindOf(value));
    if (this.#kind === 'list') {
      this.#item ??= new Shape();
      for (const item of value as unknown[]) this.#item.see(item);
    } else if (this.#kind === 'struct') {
      seeFields(this.#fields, value as Fields);
      if (this.#fields.size > MAX_FIELDS) this.#kind = 'mixed';
    }
  }

  /** Widens the type, or that of a list's items, to hold a number of this `kind`. */
  atLeast(kind: 'integer' | 'number' | undefined): this {
    if (this.item) this.item.atLeast(kind);
    else if (kind) this.#kind = widest(this.#kind, kind);
    return this;
  }

  /** A value that it has seen, as the writer takes one of this type. */
  fit(value: unknown): unknown {
    if (value === null || value === undefined) return null;
    const { item, fields, leaf } = this;
    if (item) return (value as unknown[]).map((each) => item.fit(each));
    if (fields === undefined)
      return leaf === 'BYTE_ARRAY' ? plainText(value) : leaf === 'INT64' ? BigInt(value as number) : value;
    const struct: Fields = {};
    for (const [name, shape] of fields) setField(struct, name, shape.fit(ownField(value as Fields, name)));
    return struct;
  }

  /** The part of a schema for a column or a field of this type. */
  elements(name: string): SchemaElement[] {
    const { item, fields, leaf } = this;
    const element = { name, repetition_type: 'OPTIONAL' } as const;
    if (item) {
      const list = { ...element, num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } } as const;
      return [list, { name: 'list', repetition_type: 'REPEATED', num_children: 1 }, ...item.elements('element')];
    }
    if (fields)
      return [
        { ...element, num_children: fields.size },
        ...[...fields].flatMap(([inner, shape]) => shape.elements(inner)),
      ];
    if (leaf !== 'BYTE_ARRAY') return [{ ...element, type: leaf }];
    return [{ ...element, type: leaf, converted_type: 'UTF8', logical_type: { type: 'STRING' } }];
  }
}

/** Has the shape of each of `record`'s fields see it, and adds those that are new. */
export function seeFields(shapes: Map<string, Shape>, record: Fields): void {
  for (const name of Object.keys(record)) {
    if (!shapes.has(name)) shapes.set(name, new Shape());
    shapes.get(name)?.see(record[name]);
  }
}

/** A field that a record may lack, even if it is named `constructor`. */
export function ownField(record: Fields, name: string): unknown {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

function kindOf(value: unknown): Kind {
  if (typeof value === 'string') return 'text';
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'integer' : 'number';
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? 'long' : 'mixed';
  return typeof value === 'boolean' ? 'boolean' : hasFields(value) ? 'struct' : 'list';
}

function widest(a: Kind, b: Kind): Kind {
  if (a === b || a === 'none') return b;
  const other = a === 'integer' ? b : b === 'integer' ? a : 'mixed';
  return other === 'long' || other === 'number' ? other : 'mixed';
}
