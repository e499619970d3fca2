import { isDate, isFloat32Array, isUint8Array } from 'node:util/types';
import { LookasideError } from '../errors.js';
import { Tag } from './tags.js';

/** Far above real data, and far below what would overflow the stack of whoever reads the value. */
const MAX_DEPTH = 1000;

/** Whether `value` is an object made by `{}`, `JSON.parse` or `Object.create(null)`, in any realm. */
export function isPlainObject(value: object): value is Record<string, unknown> {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  // Another realm's `Object.prototype` has no parent either, but unlike an object of defaults it lends no fields.
  return Object.getPrototypeOf(prototype) === null && Object.keys(prototype as object).length === 0;
}

/**
 * Walks a value. Throws `BAD_INPUT` if it could not come back equal, and otherwise says which encoding it takes.
 * The message is a clause, for the caller to put after the row.
 */
export function checkStorable(value: unknown): typeof Tag.MessagePack | typeof Tag.TaggedJson {
  try {
    return visit(value, 0) ? Tag.MessagePack : Tag.TaggedJson;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.what === TOO_DEEP && new Set(error.parents).size === error.parents.length) {
      throw new LookasideError('LIMIT', `the value is nested more than ${MAX_DEPTH} deep. Flatten it.`);
    }
    const place = error.what === TOO_DEEP ? 'the value' : `value${error.steps.reverse().join('')}`;
    throw new LookasideError(
      'BAD_INPUT',
      `${place} ${error.what}, so it would not come back equal. Use JSON values, bigint, Date and Uint8Array.`,
    );
  }
}

/** Whether an object with the names of `object` may go into MessagePack. */
export function hasPackableNames(object: object): boolean {
  return !Object.hasOwn(object, '__proto__') && !Object.hasOwn(object, '__keys__');
}

const TOO_DEEP = 'contains itself';

/** Collects its path on the way up, so that a value that passes pays nothing for it. */
class Refusal {
  readonly steps: string[] = [];
  readonly parents: object[] = [];
  constructor(readonly what: string) {}
}

function isPackableText(text: string): boolean {
  return text.isWellFormed() && text.charCodeAt(0) !== 0xfeff;
}

/** Whether a value goes into MessagePack, by the rules of docs/format.md. Older readers depend on each exception. */
function visit(value: unknown, depth: number): boolean {
  switch (typeof value) {
    case 'string':
      return isPackableText(value);
    case 'number':
      return !Object.is(value, -0);
    case 'bigint':
      return BigInt.asIntN(64, value) === value;
    case 'boolean':
    case 'undefined':
      return true;
    case 'object':
      return value === null || visitObject(value, depth);
    default:
      throw new Refusal(`is a ${typeof value}`);
  }
}

function visitObject(value: object, depth: number): boolean {
  const isArray = Array.isArray(value);
  if (!isArray && !isPlainObject(value)) {
    // The writer goes by `instanceof`, which bytes or a date from another realm do not pass.
    if (isUint8Array(value)) return value instanceof Uint8Array;
    if (isFloat32Array(value)) return false;
    if (!isDate(value)) throw new Refusal(`is an instance of ${value.constructor?.name || 'a class'}`);
    if (Number.isNaN(value.getTime())) throw new Refusal('is an invalid Date');
    return value instanceof Date;
  }
  if (depth === MAX_DEPTH) throw new Refusal(TOO_DEEP);
  let packable = true;
  let step: string | number = 0;
  try {
    if (isArray) {
      for (step = 0; step < value.length; step++) {
        if (value[step] === undefined && !(step in value)) throw new Refusal('is a hole in an array');
        packable = visit(value[step], depth + 1) && packable;
      }
    } else {
      for (step of Object.keys(value)) packable = visit(value[step], depth + 1) && packable;
    }
  } catch (error) {
    if (error instanceof Refusal) {
      error.steps.push(isArray ? `[${step}]` : `.${step}`);
      error.parents.push(value);
    }
    throw error;
  }
  return packable && (isArray || hasPackableNames(value));
}
