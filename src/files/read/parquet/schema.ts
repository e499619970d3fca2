import type { SchemaElement } from 'hyparquet';
import { distinctNames } from '../columns.js';
import { isLeaf } from './file.js';

/** A level is kept in a byte. */
const MAX_LEVEL = 255;

/** The bytes of a value of each type that says it alone. A boolean is unpacked, and 0 is for any length. */
const WIDTHS = { BOOLEAN: 1, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 0 };

/** An element of a schema, with what follows from its place there. */
export interface SchemaNode {
  element: SchemaElement;
  /** Its name as a field. Where siblings have the same, they gain `_2` and so on. */
  name: string;
  /** The names in the schema that lead to it. */
  path: string[];
  children: SchemaNode[];
  /** Those at or beneath it, in the order of their column chunks. */
  leaves: Leaf[];
  /** The levels of an entry in which it is there. */
  maxDefinition: number;
  maxRepetition: number;
}

/** A node that holds values. */
export interface Leaf extends SchemaNode {
  /** Its place among all the leaves, and the bytes of a value. */
  index: number;
  width: number;
}

/** The root of the tree that a file lists depth first. */
export function schemaTree(elements: readonly SchemaElement[]): SchemaNode {
  let [next, leafCount] = [0, 0];
  const read = (parent?: SchemaNode): SchemaNode => {
    const element = elements[next++];
    if (typeof element?.name !== 'string') throw new Error('its schema is cut short');
    const { name, repetition_type: repetition } = element;
    const node: SchemaNode = {
      element,
      name,
      path: parent ? [...parent.path, name] : [],
      children: [],
      leaves: [],
      maxDefinition: parent ? parent.maxDefinition + Number(repetition !== 'REQUIRED') : 0,
      maxRepetition: parent ? parent.maxRepetition + Number(repetition === 'REPEATED') : 0,
    };
    if (node.path.length > MAX_LEVEL) throw new Error(`its schema nests more than ${MAX_LEVEL} deep`);
    if (parent && isLeaf(element))
      node.leaves.push(Object.assign(node, { index: leafCount++, width: widthOf(element) }));
    while (node.children.length < (element.num_children ?? 0)) node.children.push(read(node));
    if (node.children.length > 0) node.leaves = node.children.flatMap((child) => child.leaves);
    // The empty name is a name here, unlike in a header.
    const names = distinctNames(node.children.map((child) => `.${child.name}`));
    for (const [at, child] of node.children.entries()) child.name = names[at].slice(1);
    return node;
  };
  const root = read();
  if (next < elements.length) throw new Error('its schema goes on after its last column');
  return root;
}

/** The bits that the numbers up to `most` take. */
export function bitsFor(most: number): number {
  return 32 - Math.clz32(most);
}

function widthOf({ type = 'BYTE_ARRAY', type_length: length = 0 }: SchemaElement): number {
  if (type !== 'FIXED_LEN_BYTE_ARRAY') return WIDTHS[type];
  if (length > 0) return length;
  throw new Error('a column of a fixed length has none');
}
