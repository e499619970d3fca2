/**
 * hyparquet rounds decimals, leaves times as counts, refuses intervals, and loses a name or a key `__proto__`. So it is
 * given a schema in which those types are plain numbers and bytes, maps are lists of pairs and every name is a number,
 * and what it reads is converted here.
 */
import { type FileMetaData, parquetSchema, type SchemaElement, type SchemaTree } from 'hyparquet';
import { type Fields, setField } from '../json/fields.js';
import { plainText } from '../json/stringify.js';
import type { FlatLeaf } from './flat-column.js';
import type { DurationUnit } from './times.js';
import { type Convert, converterOf, simplify } from './values.js';

/** A top-level column, its name in the edited schema, and what makes its values ours. */
export interface Column {
  name: string;
  alias: string;
  convert: Convert;
  /** If it is plain text or plain numbers, in no list or struct. */
  flat?: FlatLeaf;
}

/** A copy of `given` with the schema edited, and the columns called `names`. `durations` has an item for each leaf. */
export function takeOverColumns(
  given: FileMetaData,
  names: readonly string[],
  durations: readonly (DurationUnit | undefined)[],
): { metadata: FileMetaData; columns: Column[] } {
  const schema = given.schema.map((element) => ({ ...element }));
  const leafPaths: string[][] = [];

  /** Edits a node and all beneath it. The converter takes the node's value, which is an array if it repeats. */
  const takeOver = (node: SchemaTree, above: string[], alias: string): Convert => {
    const path = [...above, alias];
    const convert = node.children.length === 0 ? takeOverLeaf(node.element, path) : takeOverGroup(node, path);
    node.element.name = alias;
    const orNull: Convert = (value) => (value === null || value === undefined ? null : convert(value));
    if (node.element.repetition_type !== 'REPEATED') return orNull;
    return (items) => (Array.isArray(items) ? items.map((item) => orNull(item)) : orNull(items));
  };
  const takeOverLeaf = (element: SchemaElement, path: string[]): Convert => {
    const convert = converterOf(element, durations[leafPaths.push(path) - 1]);
    const { type, converted_type: converted, logical_type: logical } = element;
    if (convert) element.converted_type = element.logical_type = undefined;
    // Older writers meant unlabelled bytes as text.
    else if (type === 'BYTE_ARRAY' && (converted === 'ENUM' || !(converted || logical)))
      element.converted_type = 'UTF8';
    return convert ?? simplify;
  };
  const takeOverGroup = (node: SchemaTree, path: string[]): Convert => {
    const { element, children } = node;
    if (element.logical_type?.type === 'VARIANT') {
      // hyparquet finds the parts of a variant by their names.
      for (const leaf of leavesOf(node)) leafPaths.push([...path, ...leaf.path.slice(node.path.length)]);
      return simplify;
    }
    const [inner] = children;
    const repeats = children.length === 1 && inner.element.repetition_type === 'REPEATED';
    if (repeats && element.converted_type === 'LIST' && inner.children.length === 1) {
      inner.element.name = '0';
      const convert = takeOver(inner.children[0], [...path, '0'], '0');
      return (items) => Array.from(items as unknown[], (item) => convert(item));
    }
    const isMap = repeats && inner.children.length === 2 && /^MAP/.test(element.converted_type ?? '');
    const isList = repeats && element.converted_type === 'LIST';
    const fields = children.map((child, index) => ({
      name: child.element.name,
      convert: takeOver(child, path, `${index}`),
    }));
    // hyparquet itself takes apart a list of plain values, in the old form that has no level for the item.
    if (isList && inner.children.length === 0) return fields[0].convert;
    element.converted_type = element.logical_type = undefined;
    if (isList) return (struct) => fields[0].convert((struct as Fields)[0]);
    if (isMap) return (struct) => objectOf((fields[0].convert((struct as Fields)[0]) as Fields[]).map(pairOf));
    return (struct) => objectOf(fields.map(({ name, convert }, index) => [name, convert((struct as Fields)[index])]));
  };

  const all = parquetSchema({ schema }).children.map((node, index) => {
    const { name } = node.element;
    const leaf = leafPaths.length;
    const flat = flatLeaf(node, leaf, durations[leaf]);
    return { name, alias: `${index}`, convert: takeOver(node, [], `${index}`), flat };
  });
  const row_groups = given.row_groups.map((group) => ({
    ...group,
    columns: group.columns.map((chunk, leaf) => ({
      ...chunk,
      meta_data: chunk.meta_data && { ...chunk.meta_data, path_in_schema: leafPaths[leaf] },
    })),
  }));
  return { metadata: { ...given, schema, row_groups }, columns: all.filter(({ name }) => names.includes(name)) };
}

/** The nodes beneath `node` that hold values, in the order of their column chunks. */
export function leavesOf(node: SchemaTree): SchemaTree[] {
  return node.children.length === 0 ? [node] : node.children.flatMap(leavesOf);
}

function flatLeaf({ element, children }: SchemaTree, leaf: number, duration: unknown): FlatLeaf | undefined {
  const { type, repetition_type: repetition, converted_type: converted, logical_type: logical } = element;
  if (children.length > 0 || repetition === 'REPEATED' || duration !== undefined) return undefined;
  const optional = repetition !== 'REQUIRED';
  if (type === 'BYTE_ARRAY') {
    return (converted ?? 'UTF8') === 'UTF8' && (logical?.type ?? 'STRING') === 'STRING'
      ? { leaf, type, optional }
      : undefined;
  }
  const isSigned = /^INT_|^$/.test(converted ?? '') && (!logical || (logical.type === 'INTEGER' && logical.isSigned));
  return isSigned && (type === 'INT32' || type === 'INT64' || type === 'DOUBLE') ? { leaf, type, optional } : undefined;
}

function pairOf(entry: Fields): [string, unknown] {
  const [key, value] = Object.values(entry);
  return [plainText(key), value];
}

function objectOf(pairs: [string, unknown][]): Fields {
  const object: Fields = {};
  for (const [name, value] of pairs) setField(object, name, value);
  return object;
}
