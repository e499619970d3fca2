/** Tells where the records are in JSON that starts with an object: it is one itself, or a map, or wraps an array. */
import { LookasideError } from '../../../errors.js';
import { option } from '../../../remedies.js';
import { isColumnNumber, listNames, namesListed } from '../columns.js';
import { OPEN_OBJECT } from '../text/bytes.js';
import { type Fields, fieldAt, hasFields } from './fields.js';
import { firstItems, sketchOf } from './sketch.js';
import { Fault } from './syntax.js';
import { Tape } from './tape.js';

/** The path of the document itself. */
export const ROOT = '.';

/** The first object of some JSON, as far as it lies in the bytes at hand. */
export interface Outline {
  object: Fields;
  /** Whether it is whole. */
  closed: boolean;
}

/**
 * Outlines the object that `text` starts with; one that is cut short is closed after its last whole value. `undefined` if
 * it is not JSON, or if more follows it.
 */
export function outline(text: Buffer): Outline | undefined {
  const tape = Tape.whole(text, 0);
  const closed = tape.isJson();
  if (tape.opener(tape.root) !== OPEN_OBJECT || (!closed && tape.fault !== Fault.CutShort)) return undefined;
  return { object: sketchOf(tape.span(tape.root), firstItems) as Fields, closed };
}

/** Whether `object` is a record, by having all the fields that were asked for. GeoJSON's own are never meant. */
export function hasWanted(object: Fields, wanted: readonly string[]): boolean {
  const names = namesAmong(wanted, object);
  return names.length > 0 && !isGeoJson(object) && names.every((name) => fieldAt(object, name) !== undefined);
}

/**
 * The path of the records in a document that is not known to be one itself: that of its one array of objects, or `ROOT`
 * for a map. `undefined` if it has none with the `wanted` fields, and so is best taken for a record that lacks them.
 */
export function recordsIn(document: Fields, wanted: readonly string[], file: string): string | undefined {
  if (isGeoJson(document)) return 'features';
  const values = Object.values(document);
  const fitsMap = namesAmong(wanted, document).every(
    (name) =>
      /^(key|value)(\.|$)/.test(name) || values.some((value) => hasFields(value) && fieldAt(value, name) !== undefined),
  );
  if (fitsMap && values.length > 1 && values.every(hasFields)) return ROOT;
  const arrays = arraysIn(document);
  const lists = arrays.filter(([, items]) => hasFields(items[0])).map(([path]) => path);
  if (lists.length > 1) throw severalArrays(file, lists);
  if (lists.length === 1) return lists[0];
  if (fitsMap) return ROOT;
  return arrays.length === 1 && arrays[0][1].length === 0 ? arrays[0][0] : undefined;
}

/**
 * Whether an object that is one line is JSON Lines that happen to be few, rather than a map, whose values are all of one
 * type. Unless the file is named as a document, they must also be objects.
 */
export function isLikeRecord(object: Fields, isNamedJson: boolean): boolean {
  const values = Object.values(object).filter((value) => value !== null);
  const types = new Set(values.map((value) => (typeof value === 'bigint' ? 'number' : typeof value)));
  return isNamedJson ? types.size > 1 : !values.every(hasFields);
}

/** The error for a document with several arrays that may be its records. */
export function severalArrays(file: string, paths: string[]): LookasideError {
  return new LookasideError(
    'BAD_INPUT',
    `${file} has records in several arrays: ${listNames(paths)}. Choose one, as with ${option('records', paths[0])}, ` +
      `or pass ${option('records', ROOT)} if its names are the keys.`,
  );
}

/** The arrays that objects alone lead to, with their paths. */
export function arraysIn(object: Fields, prefix = ''): [path: string, items: unknown[]][] {
  return Object.entries(object).flatMap(([name, value]): ReturnType<typeof arraysIn> => {
    if (Array.isArray(value)) return [[prefix + name, value]];
    return hasFields(value) ? arraysIn(value, `${prefix}${name}.`) : [];
  });
}

/** The names that were asked for. Of a list and its parts, only the reading that `object` bears out counts. */
function namesAmong(wanted: readonly string[], object: Fields): string[] {
  const unmeant = wanted
    .filter((name) => name.includes(','))
    .flatMap((list) => (fieldAt(object, list) === undefined ? list : namesListed([list], () => false)));
  return wanted.filter((name) => !isColumnNumber(name) && !unmeant.includes(name));
}

function isGeoJson(object: Fields): boolean {
  return object.type === 'FeatureCollection' && Array.isArray(object.features);
}
