/** JSON as Spark's `from_json` reads it: integers of any length and `NaN` as they are, bytes as Base64, times as text. */
import { isDate, isFloat32Array, isUint8Array } from 'node:util/types';
import { type Fields, hasFields } from '../../../lookup/paths.js';
import { TypedKey } from '../../../lookup/typed-keys.js';

/** A struct of `values`, whose fields are named `0`, `1` and so on. */
export function asStruct(values: readonly unknown[]): string {
  let fields = '';
  for (let i = 0; i < values.length; i++) fields += `${fields && ','}"${i}":${asJson(values[i])}`;
  return `{${fields}}`;
}

function asJson(value: unknown): string {
  if (isPlainJson(value)) return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0.0' : String(value ?? null);
  // As Python's `isoformat` spells it, which shows in a column of strings.
  if (isDate(value)) return `"${value.toISOString().replace('Z', '000+00:00').replace('.000000', '')}"`;
  if (isUint8Array(value)) return `"${Buffer.from(value).toString('base64')}"`;
  if (Array.isArray(value) || isFloat32Array(value)) return `[${Array.from(value, asJson).join(',')}]`;
  const members = Object.entries(value).map(([name, member]) => `${JSON.stringify(name)}:${asJson(member)}`);
  return `{${members.join(',')}}`;
}

/** Whether `JSON.stringify`, which is several times as fast, loses nothing of `value`. */
function isPlainJson(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint' && value !== undefined;
  if (Array.isArray(value)) return value.every(isPlainJson);
  return Object.getPrototypeOf(value) === Object.prototype && Object.values(value).every(isPlainJson);
}

/** A key's field, with what `for_key` of python/lookaside_spark/_tagged.py makes of a time or a decimal as a `TypedKey`. */
export function typedField(field: unknown): unknown {
  if (Array.isArray(field)) return field.map(typedField);
  const { 'lookaside:instant': instant, 'lookaside:decimal': decimal } = hasFields(field) ? field : ({} as Fields);
  if (typeof instant === 'string') return new TypedKey('instant', instant.replace(/(?<=\.\d{3})000/, ''));
  if (typeof decimal !== 'string') return field;
  // Outside its ANSI mode, Spark gives a small decimal an exponent.
  const written = decimal.replace(
    /(\d)\.?(\d*)E-(\d+)/,
    (_, first, rest, power) => `0.${'0'.repeat(power - 1)}${first}${rest}`,
  );
  return new TypedKey('decimal', written);
}
