import * as arrow from '@uwdata/flechette';
import type { KeyValue } from 'hyparquet';
import { ARROW_SCHEMA, SPARK_SCHEMA, type SparkType } from './foreign-schemas.js';
import type { Shape } from './shape.js';

const ARROW_LEAVES = { BOOLEAN: arrow.bool, INT64: arrow.int64, DOUBLE: arrow.float64, BYTE_ARRAY: arrow.utf8 };
const SPARK_LEAVES = { BOOLEAN: 'boolean', INT64: 'long', DOUBLE: 'double', BYTE_ARRAY: 'string' };

/**
 * A file's metadata once it has gained the columns `added`. Arrow ignores a schema of its own that lacks a column, and
 * with it time zones, durations and categories; Spark ignores the column. Other programs' schemas are left out.
 */
export function extendedMetadata(pairs: KeyValue[] | undefined, added: Map<string, Shape>): KeyValue[] | undefined {
  const kept = pairs?.flatMap(({ key, value = '' }) => {
    try {
      if (key === ARROW_SCHEMA) return { key, value: extendedArrow(value, added) };
      if (key === SPARK_SCHEMA) return { key, value: extendedSpark(value, added) };
    } catch {
      // The file is whole without a schema that cannot be read.
      return [];
    }
    return /schema$/i.test(key) ? [] : { key, value };
  });
  return kept?.length ? kept : undefined;
}

function extendedArrow(encoded: string, added: Map<string, Shape>): string {
  const { schema } = arrow.tableFromIPC(Buffer.from(encoded, 'base64'));
  const table = new arrow.Table({ ...schema, fields: [...schema.fields, ...arrowFields(added)] }, []);
  return Buffer.from(arrow.tableToIPC(table, { format: 'stream' }) as Uint8Array).toString('base64');
}

function arrowFields(shapes: Map<string, Shape>): arrow.Field[] {
  return [...shapes].map(([name, shape]) => arrow.field(name, arrowType(shape)));
}

function arrowType({ item, fields, leaf }: Shape): arrow.DataType {
  if (item) return arrow.list(arrow.field('element', arrowType(item)));
  return fields ? arrow.struct(arrowFields(fields)) : ARROW_LEAVES[leaf]();
}

function extendedSpark(json: string, added: Map<string, Shape>): string {
  const schema = JSON.parse(json);
  return JSON.stringify({ ...schema, fields: [...schema.fields, ...sparkFields(added)] });
}

function sparkFields(shapes: Map<string, Shape>) {
  return [...shapes].map(([name, shape]) => ({ name, type: sparkType(shape), nullable: true, metadata: {} }));
}

function sparkType({ item, fields, leaf }: Shape): SparkType {
  if (item) return { type: 'array', elementType: sparkType(item), containsNull: true };
  return fields ? { type: 'struct', fields: sparkFields(fields) } : SPARK_LEAVES[leaf];
}
