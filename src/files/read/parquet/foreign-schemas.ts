/** Arrow and Spark have types that Parquet lacks, and each leaves its own schema in a file's metadata to restore them. */
import type { DataType } from '@uwdata/flechette';
import { type FileMetaData, parquetSchema } from 'hyparquet';
import { leavesOf } from './schema.js';
import { DIGITS, type DurationUnit } from './times.js';

/** The keys of those schemas. */
export const ARROW_SCHEMA = 'ARROW:schema';
export const SPARK_SCHEMA = 'org.apache.spark.sql.parquet.row.metadata';

/** A type in Spark's schema, which is JSON. */
export type SparkType =
  | string
  | { type: 'struct'; fields: { name: string; type: SparkType; nullable: boolean; metadata: object }[] }
  | { type: 'array'; elementType: SparkType; containsNull: boolean }
  | { type: 'map'; keyType: SparkType; valueType: SparkType }
  | { type: 'udt'; sqlType: SparkType };

type Units = (DurationUnit | undefined)[];

/** For each leaf of the file's schema, the unit in which it counts a duration, if that is what its integers are. */
export async function durationsIn(metadata: FileMetaData): Promise<Units> {
  const columns = parquetSchema(metadata).children.map((column) => leavesOf(column).map((leaf) => leaf.element));
  const plain = columns.flat().map((leaf) => /^INT(32|64)$/.test(leaf.type ?? '') && !leaf.logical_type);
  // A schema that cannot be read only leaves the integers as they are.
  const claimed = plain.includes(true) ? await claimedUnits(metadata).catch(() => []) : [];
  const units = columns.flatMap((leaves, at) =>
    claimed[at]?.length === leaves.length ? claimed[at] : leaves.map(() => undefined),
  );
  return units.map((unit, leaf) => (plain[leaf] ? unit : undefined));
}

/** The units of each column's leaves. */
async function claimedUnits({ key_value_metadata: pairs = [] }: FileMetaData): Promise<Units[]> {
  const [arrow, spark] = [ARROW_SCHEMA, SPARK_SCHEMA].map((name) => pairs.find(({ key }) => key === name)?.value);
  if (spark) return (JSON.parse(spark).fields as { type: SparkType }[]).map(({ type }) => sparkUnits(type));
  if (!arrow) return [];
  const { tableFromIPC, Type } = await import('@uwdata/flechette');
  const arrowUnits = (type: DataType): Units => {
    if ('children' in type && type.children) return type.children.flatMap((child) => arrowUnits(child.type));
    return [type.typeId === Type.Duration ? Object.values(DIGITS)[type.unit] : undefined];
  };
  return tableFromIPC(Buffer.from(arrow, 'base64')).schema.fields.map(({ type }) => arrowUnits(type));
}

function sparkUnits(type: SparkType): Units {
  if (typeof type === 'string') {
    return [/^interval (year|month)/.test(type) ? 'months' : type.startsWith('interval ') ? DIGITS.MICROS : undefined];
  }
  if (type.type === 'struct') return type.fields.flatMap((field) => sparkUnits(field.type));
  if (type.type === 'map') return [type.keyType, type.valueType].flatMap(sparkUnits);
  return sparkUnits(type.type === 'array' ? type.elementType : type.sqlType);
}
