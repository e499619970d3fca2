/** Puts lists, maps and structs together from the entries of their leaves, as the Dremel paper describes. */
import { decodeVariantColumn } from 'hyparquet/src/variant.js';
import { ANY_NAME, type Fields, setField } from '../../../lookup/paths.js';
import { plainText } from '../json/stringify.js';
import type { LeafReader } from './leaf-reader.js';
import type { Leaf, SchemaNode } from './schema.js';
import { type Decode, simplify, type ValueForm, variantParsers } from './values.js';

/** Takes the entries of a node's next value from its leaves. */
type Read = () => unknown;

/** What assembly needs of each leaf. */
export interface LeafSource {
  form: ValueForm;
  readerOf(leaf: Leaf): LeafReader;
  decoderOf(leaf: Leaf, form: ValueForm): Decode;
}

/** Makes what reads the values of `node`, one at each call. Those of a node that repeats are arrays. */
export function assembler(node: SchemaNode, source: LeafSource, read = contentOf(node, source)): Read {
  const { maxDefinition, maxRepetition, element } = node;
  const readers = node.leaves.map(source.readerOf);
  const [first] = readers;
  if (element.repetition_type === 'REQUIRED' || first === undefined) return read;
  /** What is null or empty has one entry in every leaf beneath it. */
  const skipIfAbsent = () => {
    first.ready();
    if (first.definitions[first.entry] >= maxDefinition) return false;
    for (const reader of readers) if (reader.ready() > 0 && reader.take() >= 0) throw disagreement();
    return true;
  };
  if (element.repetition_type !== 'REPEATED') return () => (skipIfAbsent() ? null : read());
  return () => {
    const items: unknown[] = [];
    if (skipIfAbsent()) return items;
    do items.push(read());
    while (first.hasNext() && first.repetitions[first.entry] === maxRepetition);
    return items;
  };
}

/** A value with the shape of `node`, for `nameInSample`. */
export function sampleOf(node: SchemaNode, repeats = node.element.repetition_type === 'REPEATED'): unknown {
  const { kind, entry, item } = nestingOf(node);
  if (repeats) return [sampleOf(node, false)];
  if (kind === 'list') return item === entry ? sampleOf(entry) : [sampleOf(item)];
  if (kind === 'map') return { [ANY_NAME]: sampleOf(item) };
  return Object.fromEntries(node.children.map((child) => [child.name, sampleOf(child)]));
}

/** Reads a node that is known to be there. */
function contentOf(node: SchemaNode, source: LeafSource): Read {
  const [leaf] = node.leaves;
  if (leaf === node) return leafContent(source.readerOf(leaf), source.decoderOf(leaf, source.form));
  const { kind, entry, item } = nestingOf(node);
  if (kind === 'list') return assembler(entry, source, item === entry ? undefined : assembler(item, source));
  if (kind === 'map') {
    const [key, value] = entry.children.map((child) => assembler(child, source));
    const pairs = assembler(entry, source, () => [plainText(key()), value()]);
    return () => Object.fromEntries(pairs() as [string, unknown][]);
  }
  const isVariant = node.element.logical_type?.type === 'VARIANT';
  const inner: LeafSource = isVariant ? { ...source, form: { ...source.form, inVariant: true } } : source;
  const fields = node.children.map((child) => assembler(child, inner));
  const struct = () => {
    const object: Fields = {};
    for (let at = 0; at < fields.length; at++) setField(object, node.children[at].name, fields[at]());
    return object;
  };
  const parsers = isVariant && variantParsers(source.form);
  return parsers ? () => simplify(decodeVariantColumn(struct(), parsers)) : struct;
}

function leafContent(reader: LeafReader, decode: Decode): Read {
  return () => {
    reader.ready();
    const index = reader.take();
    if (index < 0) throw disagreement();
    return decode(reader.values, index);
  };
}

/** What a group stands for, by the format's rules for the layouts of older writers. `entry` is the child that repeats. */
function nestingOf(node: SchemaNode): { kind: 'list' | 'map' | 'struct'; entry: SchemaNode; item: SchemaNode } {
  const { element, children } = node;
  const [entry] = children;
  const label = element.logical_type?.type ?? element.converted_type ?? '';
  if (children.length !== 1 || entry.element.repetition_type !== 'REPEATED' || !/^(LIST|MAP)/.test(label)) {
    return { kind: 'struct', entry, item: entry };
  }
  const [first, second] = entry.children;
  if (label !== 'LIST' && entry.children.length === 2) return { kind: 'map', entry, item: second };
  // A map without values is a list of its keys.
  const isItem =
    entry.children.length !== 1 ||
    (label === 'LIST' &&
      (first.element.repetition_type === 'REPEATED' || ['array', `${element.name}_tuple`].includes(entry.name)));
  return { kind: 'list', entry, item: isItem ? entry : first };
}

function disagreement(): Error {
  return new Error('its levels disagree');
}
