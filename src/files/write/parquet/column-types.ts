/** What a column of each kind of values is, to Parquet, to Arrow and to Spark. */
import type { SchemaElement } from 'hyparquet';
import type { ValueType } from '../../../values/value-type.js';

const LEAVES = {
  boolean: { element: { type: 'BOOLEAN' }, spark: 'boolean' },
  integer: { element: { type: 'INT64' }, spark: 'long' },
  number: { element: { type: 'DOUBLE' }, spark: 'double' },
  bytes: { element: { type: 'BYTE_ARRAY' }, spark: 'binary' },
  text: { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } }, spark: 'string' },
  date: {
    element: {
      type: 'INT64',
      converted_type: 'TIMESTAMP_MILLIS',
      logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
    },
    spark: 'timestamp',
  },
} as const;

/** The kinds of column that hold values themselves. */
export type LeafKind = keyof typeof LEAVES;

/** A column's type as plain data. `mixed` is text, into which any value is printed. */
export type ColumnType = { leaf: LeafKind; mixed?: boolean } | { item: ColumnType } | { fields: Field[] };

/** A column, or a field of a struct. */
export type Field = [name: string, type: ColumnType];

/** The column that holds the values of `type`. Parquet has no struct without fields. */
export function columnType(type: ValueType): ColumnType {
  const { kind, item, fields } = type;
  if (kind === 'list' && item) return { item: columnType(item) };
  if (kind === 'struct' && fields.size > 0) return { fields: columnsOf(type) };
  if (kind === 'list' || kind === 'struct' || kind === 'other') return { leaf: 'text', mixed: true };
  return { leaf: kind === 'long' ? 'integer' : kind === 'null' ? 'text' : kind };
}

/** A column for each field of the objects of `type`. */
export function columnsOf(type: ValueType): Field[] {
  return [...type.fields].map(([name, field]) => [name, columnType(field)]);
}

/** The schema of a file with just these columns. */
export function schemaOf(columns: readonly Field[]): SchemaElement[] {
  return [{ name: 'schema', num_children: columns.length }, ...columns.flatMap(elementsOf)];
}

/** What Spark calls a kind of leaf. */
export function sparkName(kind: LeafKind): string {
  return LEAVES[kind].spark;
}

function elementsOf([name, type]: Field): SchemaElement[] {
  const element = { name, repetition_type: 'OPTIONAL' } as const;
  if ('leaf' in type) return [{ ...element, ...LEAVES[type.leaf].element } as SchemaElement];
  if ('fields' in type) return [{ ...element, num_children: type.fields.length }, ...type.fields.flatMap(elementsOf)];
  return [
    { ...element, num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...elementsOf(['element', type.item]),
  ];
}
