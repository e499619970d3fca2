import { dateText } from '../../../lookup/keys.js';
import { type Fields, followPath, hasFields } from '../../../lookup/paths.js';
import { option } from '../../../remedies.js';
import { listNames, looseName } from '../columns.js';
import { LineFault, quoted } from '../faults.js';

export { type Fields, hasFields, setField } from '../../../lookup/paths.js';

/** An array is a row whose fields are numbered from 1, and a bare value is a row of one. */
export function asFields(record: unknown): Fields {
  return Object.fromEntries((Array.isArray(record) ? record : [record]).map((item, index) => [index + 1, item]));
}

/** The own field of `record` that the user means by `wanted`, whatever its case and surrounding spaces. */
export function ownName(record: Fields, wanted: string): string | undefined {
  if (Object.hasOwn(record, wanted)) return wanted;
  const loose = looseName(wanted);
  const names = Object.keys(record).filter((name) => looseName(name) === loose);
  if (names.length < 2) return names[0];
  throw new LineFault('BAD_INPUT', `${quoted(wanted)} could be any of ${listNames(names)}. Spell it exactly.`);
}

/** The field at `path`, such as `address.city` or `tags.0`, or `undefined`. Its names are matched by `ownName`. */
export function fieldAt(record: unknown, path: string): unknown {
  return followPath(record, path, ownName);
}

/** The paths of a record's fields and of those nested in them, to offer in a message. */
export function pathsOf(record: unknown): string[] {
  if (!hasFields(record)) return [];
  return Object.entries(record).flatMap(([name, value]) => {
    const inner = pathsOf(value);
    return inner.length === 0 ? [name] : inner.map((path) => `${name}.${path}`);
  });
}

/** The text that a field stands for as a key, or `undefined` if it is `null` or missing. `path` names it in a fault. */
export function keyText(value: unknown, path: string): string | undefined {
  if (typeof value === 'string') return value;
  if (value === undefined || value === null) return undefined;
  if (typeof value !== 'object') return String(value);
  if (value instanceof Date) return dateText(value);
  if (Array.isArray(value) && hasFields(value[0])) {
    const remedy = `If those are the records, pass ${option('records', path)}, or take them out with jq`;
    throw new LineFault('BAD_INPUT', `${quoted(path)} holds a list of objects, so it cannot be a key. ${remedy}.`);
  }
  const inner = pathsOf(value).map((name) => `${path}.${name}`);
  const remedy = inner.length > 0 ? `Choose among ${listNames(inner)}` : 'Choose a field that holds text or a number';
  throw new LineFault('BAD_INPUT', `${quoted(path)} holds several values, so it cannot be a key. ${remedy}.`);
}
