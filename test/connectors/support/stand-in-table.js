// One table of the stand-in. It keeps cells as they came over the wire, and shares no code with the connector.
import { StatusIds_StatusCode as Status } from '@ydbjs/api/operation';
import { Type_PrimitiveTypeId as Id } from '@ydbjs/api/value';

const NULL = { value: { case: 'nullFlagValue', value: 0 } };

/** From the page "Database limits" of YDB's documentation. */
const MB = 1024 * 1024;
const LIMITS = { columns: 200, keyColumns: 20, nameLength: 255, key: MB, cell: 16 * MB, columnTableBlock: 8 * MB };

/** The field of `Ydb.Value` that carries each type. */
const FIELDS = Object.entries({
  boolValue: 'BOOL',
  int32Value: 'INT8 INT16 INT32 DATE32',
  uint32Value: 'UINT8 UINT16 UINT32 DATE DATETIME',
  int64Value: 'INT64 INTERVAL DATETIME64 TIMESTAMP64 INTERVAL64',
  uint64Value: 'UINT64 TIMESTAMP',
  floatValue: 'FLOAT',
  doubleValue: 'DOUBLE',
  bytesValue: 'STRING YSON',
  textValue: 'UTF8 JSON JSON_DOCUMENT DYNUMBER',
  low128: 'UUID DECIMAL',
});

/** An answer other than SUCCESS. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** Refuses the request unless `condition` holds. */
export function demand(condition, status, message) {
  if (!condition) throw new Refusal(status, message);
}

/** `type`, admitting NULL. */
export const optional = (type) => ({ type: { case: 'optionalType', value: { item: type } } });

/** A name that is equal for equal types, Optional or not. */
export function typeName({ type }) {
  if (type.case === 'optionalType') return typeName(type.value.item);
  return type.case === 'typeId' ? Id[type.value] : `DECIMAL ${type.value.precision} ${type.value.scale}`;
}

const fieldOf = (type) => FIELDS.find(([, names]) => names.split(' ').includes(typeName(type).split(' ')[0]))[0];

function cellOf(type, literal) {
  return { value: { case: fieldOf(type), value: /64/.test(fieldOf(type)) ? BigInt(literal) : literal } };
}

const sizeOf = ({ value }) => (['textValue', 'bytesValue'].includes(value.case) ? Buffer.byteLength(value.value) : 8);
const totalSize = (cells) => cells.reduce((sum, cell) => sum + sizeOf(cell), 0);

/** Orders keys: NULL first, text by its bytes. */
export function compareKeys(left, right) {
  for (const [i, { value }] of left.entries()) {
    const order = compareCells(value, right[i].value);
    if (order !== 0) return order;
  }
  return 0;
}

function compareCells(a, b) {
  const [aIsNull, bIsNull] = [a, b].map((cell) => cell.case === 'nullFlagValue');
  if (aIsNull || bIsNull) return bIsNull - aIsNull;
  if (a.case === 'textValue' || a.case === 'bytesValue')
    return Buffer.compare(Buffer.from(a.value), Buffer.from(b.value));
  return (a.value > b.value) - (a.value < b.value);
}

export class StandInTable {
  #rows = new Map();

  constructor({ columns, primaryKey, splits, columnar }) {
    Object.assign(this, { columns, primaryKey, columnar });
    demand(columns.length <= LIMITS.columns, Status.GENERIC_ERROR, 'Too many columns');
    demand(primaryKey.length <= LIMITS.keyColumns, Status.GENERIC_ERROR, 'Too many key columns');
    for (const column of columns) {
      const { name, type, literal } = column;
      if (literal !== undefined)
        column.defaultValue = { case: 'fromLiteral', value: { type, value: cellOf(type, literal) } };
      demand(name.length <= LIMITS.nameLength, Status.GENERIC_ERROR, 'Column name too long');
      demand(/^[\w-]+$/.test(name), Status.SCHEME_ERROR, `Invalid name for column '${name}'`);
      demand(!columnar || typeName(type) !== 'BOOL', Status.SCHEME_ERROR, 'No Bool in a column table');
    }
    const key = primaryKey.map((name) => this.column(name));
    for (const { type, notNull } of key) {
      demand(!/FLOAT|DOUBLE|JSON|YSON/.test(typeName(type)), Status.SCHEME_ERROR, 'Wrong key type');
      demand(notNull || !columnar, Status.SCHEME_ERROR, 'Nullable key column');
    }
    this.bounds = splits.map((literals) => ({
      type: { type: { case: 'tupleType', value: { elements: key.map(({ type }) => optional(type)) } } },
      value: {
        items: key.map(({ type }, i) => (i < literals.length ? cellOf(type, literals[i]) : NULL)),
      },
    }));
  }

  column(name) {
    const column = this.columns.find((candidate) => candidate.name === name);
    demand(column, Status.SCHEME_ERROR, `Unknown column: ${name}`);
    return column;
  }

  /** Checks a `List<Struct>` as the server's bulk upsert does, then stores it. */
  upsert({ type, value }) {
    const { members } = type.type.value.item.type.value;
    for (const member of members) {
      const same = typeName(member.type) === typeName(this.column(member.name).type);
      demand(same, Status.SCHEME_ERROR, `Type mismatch for column ${member.name}`);
    }
    for (const { name, notNull, defaultValue } of this.columns) {
      // Older servers let a column with a default be left out.
      const needed = notNull || defaultValue || this.columnar || this.primaryKey.includes(name);
      demand(!needed || members.some((member) => member.name === name), Status.SCHEME_ERROR, `Missing column ${name}`);
    }
    const block = totalSize(value.items.flatMap(({ items }) => items));
    demand(!this.columnar || block <= LIMITS.columnTableBlock, Status.BAD_REQUEST, 'Too large a block');
    // Backwards, since no order is promised among the rows of a request.
    for (const { items } of value.items.toReversed()) {
      demand(items.length === members.length, Status.BAD_REQUEST, 'Wrong number of cells');
      const cells = new Map(members.map(({ name }, i) => [name, items[i]]));
      for (const [name, { value: cell }] of cells) {
        const { type, notNull } = this.column(name);
        const fits = cell.case === 'nullFlagValue' ? !notNull : cell.case === fieldOf(type);
        demand(fits, Status.BAD_REQUEST, `Wrong ${cell.case} for column ${name}`);
      }
      const key = this.primaryKey.map((name) => cells.get(name));
      demand(totalSize(key) <= LIMITS.key, Status.GENERIC_ERROR, 'Too large a key');
      for (const cell of items) demand(sizeOf(cell) <= LIMITS.cell, Status.GENERIC_ERROR, 'Too large a cell');
      const id = JSON.stringify(key.map((cell) => [cell.value.case, String(cell.value.value), String(cell.high128)]));
      this.#rows.set(id, { key, cells: new Map([...(this.#rows.get(id)?.cells ?? []), ...cells]) });
    }
  }

  /** The rows whose key passes `keep`, as a result set: in key order only if that was asked for. */
  select(names, keep, ordered, typeOf) {
    demand(new Set(names).size === names.length, Status.SCHEME_ERROR, 'Duplicate column requested');
    const rows = [...this.#rows.values()].filter(({ key }) => keep(key));
    if (ordered) rows.sort((a, b) => compareKeys(a.key, b.key));
    return {
      columns: names.map((name) => ({ name, type: typeOf(this.column(name)) })),
      rows: rows.map(({ cells }) => ({ items: names.map((name) => cells.get(name) ?? NULL) })),
    };
  }
}
