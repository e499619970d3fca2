/** Carries errors between threads with their class, name, stack, cause and own fields, such as `code`. */
import { isNativeError } from 'node:util/types';
import { show } from '../arguments.js';
import { LookasideError } from '../errors.js';
import { forCode, keepWording, wordingOf } from '../remedies.js';

/** Anything that was thrown, in a form that can be cloned. */
export type Thrown =
  | { value: unknown }
  | { kind: string; name: string; wording: string; stack?: string; fields: [string, Thrown][]; cause?: Thrown };

type ErrorClass = new (...parameters: never[]) => Error;

/** The classes that both threads have, narrowest first. Any other error becomes the nearest, and keeps its name. */
const kinds: ErrorClass[] = [LookasideError, TypeError, RangeError, SyntaxError, ReferenceError, URIError, EvalError];

/** Lets errors of a further class arrive as that class. Call it where the class is defined, so in both threads. */
export function carryErrorClass(kind: ErrorClass): void {
  kinds.unshift(kind);
}

/** Errors can refer to each other in a circle. */
const MAX_DEPTH = 4;

/** The place of the first of `values` that cannot be sent to another thread, and why; `undefined` if all can. */
export function findUncloneable(values: readonly unknown[]): { index: number; error: unknown } | undefined {
  for (let index = 0; index < values.length; index++) {
    try {
      structuredClone(values[index]);
    } catch (error) {
      return { index, error };
    }
  }
  return undefined;
}

/** Prepares `error` for another thread. A part that cannot be cloned goes as its description. */
export function packThrown(error: unknown, depth = 0): Thrown {
  if (!(error instanceof Error || isNativeError(error))) {
    return { value: findUncloneable([error]) ? show(error) : error };
  }
  if (depth === MAX_DEPTH) return { value: String(error) };
  // A DOMException's code is a getter, and so not among its own fields.
  const fields = Object.entries('code' in error ? { ...error, code: error.code } : error);
  return {
    kind: (kinds.find((kind) => error instanceof kind) ?? Error).name,
    name: String(error.name),
    wording: String(wordingOf(error)),
    stack: error.stack?.toString(),
    fields: fields.map(([name, value]) => [name, packThrown(value, depth + 1)]),
    cause: error.cause === undefined ? undefined : packThrown(error.cause, depth + 1),
  };
}

/** The error that `packThrown` was given. */
export function unpackThrown(thrown: Thrown): unknown {
  if ('value' in thrown) return thrown.value;
  const { kind, name, wording, stack, fields, cause } = thrown;
  const maker = kinds.find((each) => each.name === kind) ?? Error;
  const error: Error = Reflect.construct(Error, [forCode(wording), cause && { cause: unpackThrown(cause) }], maker);
  const define = (key: string, value: unknown, enumerable: boolean): unknown =>
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  keepWording(error, wording);
  if (error.name !== name) define('name', name, false);
  define('stack', stack, false);
  for (const [key, value] of fields) define(key, unpackThrown(value), true);
  return error;
}
