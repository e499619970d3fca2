/** The types of what a lookup adds. They follow from the lookup and its dictionary, never from the records. */
import { MappedDictionary } from '../dictionary/dictionary.js';
import type { Reader } from '../dictionary/reader.js';
import { type TypeRecord, ValueType } from '../values/value-type.js';
import { type CheckedLookup, givesCollected, isPerPart } from './check.js';
import { DETAIL_TYPES } from './modes.js';

/** How many values are looked at to find the type of a file that does not record it. */
export const SAMPLED_VALUES = 10_000;

/** One for each of the lookup's `names`, for a record that has one key. */
export function addedTypes(lookup: CheckedLookup, reader: Reader): ValueType[] {
  const { fields, details } = lookup;
  const collects = givesCollected(lookup, reader);
  const stored = reader.about.type ?? sampledType(reader).toRecord();
  const picked = stored.map((each) => {
    if (fields === undefined || typeof each === 'string' || !('struct' in each)) return each;
    const types = new Map(each.struct);
    return { struct: fields.map((name): [string, TypeRecord] => [name, types.get(name) ?? []]) };
  });
  const value = new ValueType().include(collects ? [{ list: picked }] : picked).see(lookup.default);
  // A key that is not UTF-8 is printed as it is in JSON.
  return [
    value,
    ...details.map((detail) => {
      const type: TypeRecord = [detail === 'key' ? 'other' : DETAIL_TYPES[detail]];
      return new ValueType().include(isPerPart(lookup, detail) ? [{ list: type }] : type);
    }),
  ];
}

/** The type of a file's first values, before any are collected, with all the fields that the file lists. */
export function sampledType(reader: Reader): ValueType {
  const type = new ValueType();
  const collects = reader.info.duplicates === 'collect';
  let count = 0;
  for (const { value } of new MappedDictionary(reader).entries()) {
    for (const item of collects && Array.isArray(value) ? value : [value]) type.see(item);
    if (++count === SAMPLED_VALUES) break;
  }
  const { fields } = reader.about;
  if (fields.length === 0) return type;
  return new ValueType().include([{ struct: fields.map((name) => [name, []]) }]).include(type.toRecord());
}
