import type { DataType } from '@uwdata/flechette';
import type { KeyValue } from 'hyparquet';
import { ARROW_SCHEMA, SPARK_SCHEMA, type SparkType } from '../../read/parquet/foreign-schemas.js';
import { type ColumnType, type Field, sparkName } from './column-types.js';

/**
 * A file's metadata once it has gained the columns `added`. Arrow ignores a schema of its own that lacks a column, and
 * with it time zones, durations and categories; Spark ignores the column. Other programs' schemas are left out.
 */
export async function extendedMetadata(pairs: KeyValue[], added: Field[]): Promise<KeyValue[] | undefined> {
  const kept: KeyValue[] = [];
  for (const { key, value = '' } of pairs) {
    const extend = key === ARROW_SCHEMA ? extendedArrow : key === SPARK_SCHEMA ? extendedSpark : undefined;
    // The file is whole without a schema that cannot be read.
    const extended = extend ? await extend(value, added).catch(() => undefined) : !/schema$/i.test(key) && value;
    if (typeof extended === 'string') kept.push({ key, value: extended });
  }
  return kept.length > 0 ? kept : undefined;
}

async function extendedArrow(encoded: string, added: Field[]): Promise<string> {
  const arrow = await import('@uwdata/flechette');
  const date = () => arrow.timestamp(arrow.TimeUnit.MILLISECOND, 'UTC');
  const { bool: boolean, int64: integer, float64: number, utf8: text, binary: bytes } = arrow;
  const fieldOf = ([name, type]: Field) => arrow.field(name, typeOf(type));
  const typeOf = (type: ColumnType): DataType => {
    if ('leaf' in type) return { boolean, integer, number, text, bytes, date }[type.leaf]();
    return 'item' in type ? arrow.list(fieldOf(['element', type.item])) : arrow.struct(type.fields.map(fieldOf));
  };
  const { schema } = arrow.tableFromIPC(Buffer.from(encoded, 'base64'));
  const table = new arrow.Table({ ...schema, fields: [...schema.fields, ...added.map(fieldOf)] }, []);
  return Buffer.from(arrow.tableToIPC(table, { format: 'stream' }) as Uint8Array).toString('base64');
}

async function extendedSpark(json: string, added: Field[]): Promise<string> {
  const fieldOf = ([name, type]: Field) => ({ name, type: typeOf(type), nullable: true, metadata: {} });
  const typeOf = (type: ColumnType): SparkType => {
    if ('leaf' in type) return sparkName(type.leaf);
    if ('item' in type) return { type: 'array', elementType: typeOf(type.item), containsNull: true };
    return { type: 'struct', fields: type.fields.map(fieldOf) };
  };
  const schema = JSON.parse(json);
  return JSON.stringify({ ...schema, fields: [...schema.fields, ...added.map(fieldOf)] });
}
