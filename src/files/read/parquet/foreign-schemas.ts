/** Arrow and Spark have types that Parquet lacks, and each leaves its own schema in a file's metadata to restore them. */
import type { DataType } from '@uwdata/flechette';
import type { FileMetaData } from 'hyparquet';
import type { SchemaNode } from './schema.js';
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

/** What is read of one of Arrow's types, and Flechette's numbers for two of them. */
type ArrowLeaf = { typeId: number; unit: number };
const [ARROW_DICTIONARY, ARROW_DURATION] = [-1, 18];

/** For each leaf of the file's schema, the unit in which it counts a duration, if that is what its integers are. */
export async function durationsIn(metadata: FileMetaData, root: SchemaNode): Promise<Units> {
  const plain = root.leaves.map(({ element }) => /^INT(32|64)$/.test(element.type ?? '') && !element.logical_type);
  if (!plain.includes(true)) return [];
  const spark = schemaIn(metadata, SPARK_SCHEMA);
  const ofSpark = async (json: string) =>
    (JSON.parse(json).fields as { type: SparkType }[]).map(({ type }) => sparkUnits(type));
  const ofArrow = ({ typeId, unit }: ArrowLeaf) =>
    typeId === ARROW_DURATION ? Object.values(DIGITS)[unit] : undefined;
  const units = await byLeaf(root, spark ? ofSpark(spark) : arrowLeaves(metadata, ofArrow));
  return units.map((unit, leaf) => (plain[leaf] ? unit : undefined));
}

/** The leaves that Arrow reads as categories, whose dictionaries are part of their type. */
export async function categoriesIn(metadata: FileMetaData, root: SchemaNode): Promise<number[]> {
  const marks = await byLeaf(
    root,
    arrowLeaves(metadata, ({ typeId }) => typeId === ARROW_DICTIONARY),
  );
  return marks.flatMap((isCategory, leaf) => (isCategory ? leaf : []));
}

/** Joins what is claimed of each column's leaves. A schema that cannot be read, or does not fit, claims nothing. */
async function byLeaf<T>(root: SchemaNode, claims: Promise<T[][]>): Promise<(T | undefined)[]> {
  const claimed = await claims.catch(() => []);
  return root.children.flatMap(({ leaves }, at) =>
    claimed[at]?.length === leaves.length ? claimed[at] : leaves.map(() => undefined),
  );
}

async function arrowLeaves<T>(metadata: FileMetaData, describe: (leaf: ArrowLeaf) => T): Promise<T[][]> {
  const encoded = schemaIn(metadata, ARROW_SCHEMA);
  if (!encoded) return [];
  const { tableFromIPC } = await import('@uwdata/flechette');
  const leavesOf = (type: DataType): T[] =>
    'children' in type && type.children
      ? type.children.flatMap((child) => leavesOf(child.type))
      : [describe(type as ArrowLeaf)];
  return tableFromIPC(Buffer.from(encoded, 'base64')).schema.fields.map(({ type }) => leavesOf(type));
}

function schemaIn({ key_value_metadata: pairs }: FileMetaData, name: string): string | undefined {
  return pairs?.find(({ key }) => key === name)?.value;
}

function sparkUnits(type: SparkType): Units {
  if (typeof type === 'string') {
    return [/^interval (year|month)/.test(type) ? 'months' : type.startsWith('interval ') ? DIGITS.MICROS : undefined];
  }
  if (type.type === 'struct') return type.fields.flatMap((field) => sparkUnits(field.type));
  if (type.type === 'map') return [type.keyType, type.valueType].flatMap(sparkUnits);
  return sparkUnits(type.type === 'array' ? type.elementType : type.sqlType);
}
