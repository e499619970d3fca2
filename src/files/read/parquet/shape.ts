import type { SchemaElement } from 'hyparquet';
import { NONE, type Tape } from '../json/tape.js';
import { Members, valueOfToken } from '../json/tokens.js';
import * as ascii from '../text/bytes.js';

const { OPEN_ARRAY, OPEN_OBJECT, QUOTE } = ascii;

/** Objects with more names than this between them are maps, and no struct. */
const MAX_FIELDS = 1024;

/** `long` is an integer that a double would round, and `mixed` whatever no one type holds. It is written as text. */
type Kind = 'none' | 'boolean' | 'integer' | 'long' | 'number' | 'text' | 'list' | 'struct' | 'mixed';

const LEAF_TYPES = { boolean: 'BOOLEAN', integer: 'INT64', long: 'INT64', number: 'DOUBLE' } as const;

/** The Parquet type that holds all the JSON values that it has seen. */
export class Shape {
  #kind: Kind = 'none';
  #item: Shape | undefined;
  #fields: FieldShapes | undefined;

  /** The items of a list. */
  get item(): Shape | undefined {
    return this.#kind === 'list' ? this.#item : undefined;
  }

  /** The fields of a struct. Parquet has none without fields. */
  get fields(): Map<string, Shape> | undefined {
    return this.#kind === 'struct' && this.#fields?.size ? this.#fields.byName() : undefined;
  }

  /** The type of what is neither. */
  get leaf(): 'BOOLEAN' | 'INT64' | 'DOUBLE' | 'BYTE_ARRAY' {
    return LEAF_TYPES[this.#kind as keyof typeof LEAF_TYPES] ?? 'BYTE_ARRAY';
  }

  /** Widens the type to hold a token. */
  see(tape: Tape, token: number): void {
    if (token === NONE || tape.isNull(token)) return;
    const kind = kindOf(tape, token);
    if (kind !== this.#kind) this.#kind = widest(this.#kind, kind);
    if (this.#kind === 'list') {
      this.#item ??= new Shape();
      for (let item = token + 1; item < tape.after(token); item = tape.after(item)) this.#item.see(tape, item);
    } else if (this.#kind === 'struct') {
      this.#fields ??= new FieldShapes();
      this.#fields.see(tape, token);
      if (this.#fields.size > MAX_FIELDS) this.#kind = 'mixed';
    }
  }

  /** Widens the type, or that of a list's items, to hold a number of this `kind`. */
  atLeast(kind: 'integer' | 'number' | undefined): this {
    if (this.item) this.item.atLeast(kind);
    else if (kind) this.#kind = widest(this.#kind, kind);
    return this;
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

/** The shape of each field that some objects have between them. */
export class FieldShapes {
  readonly members = new Members();
  readonly #shapes: Shape[] = [];

  get size(): number {
    return this.#shapes.length;
  }

  /** In the order that they first came. */
  byName(): Map<string, Shape> {
    return new Map(this.#shapes.map((shape, place) => [this.members.names[place], shape]));
  }

  /** Has each shape see its field of the token `object`, and adds those that are new. */
  see(tape: Tape, object: number): void {
    const { found } = this.members;
    this.members.match(tape, object);
    while (this.#shapes.length < found.length) this.#shapes.push(new Shape());
    for (let place = 0; place < found.length; place++) this.#shapes[place].see(tape, found[place]);
  }
}

function kindOf(tape: Tape, token: number): Kind {
  const first = tape.opener(token);
  if (first === QUOTE) return 'text';
  if (first === OPEN_OBJECT) return 'struct';
  if (first === OPEN_ARRAY) return 'list';
  const value = valueOfToken(tape, token);
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'integer' : 'number';
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? 'long' : 'mixed';
  return 'boolean';
}

function widest(a: Kind, b: Kind): Kind {
  if (a === b || a === 'none') return b;
  const other = a === 'integer' ? b : b === 'integer' ? a : 'mixed';
  return other === 'long' || other === 'number' ? other : 'mixed';
}
