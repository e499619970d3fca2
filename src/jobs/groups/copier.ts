import { wrongType } from '../../arguments.js';
import { isPlainObject } from '../../values/storable.js';

/**
 * Returns a function that makes fresh copies of `start` as it is now. It runs once for each key, where
 * `structuredClone` would cost more than all the rest, and would also strip an instance of its class.
 */
export function copier<T>(start: T): () => T {
  if (isPrimitive(start)) return () => start;
  const original = copy(start, new Map()) as T & object;
  if (Object.values(original).every(isPrimitive)) {
    if (Array.isArray(original)) return () => original.slice() as T;
    if (Object.getPrototypeOf(original) === Object.prototype) return () => ({ ...original });
  }
  return () => copy(original, new Map()) as T;
}

function isPrimitive(value: unknown): boolean {
  return typeof value !== 'object' || value === null;
}

function copy(value: unknown, copies: Map<object, object>): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const known = copies.get(value);
  if (known !== undefined) return known;
  const made = emptyLike(value);
  copies.set(value, made);
  if (value instanceof Map) {
    for (const [key, item] of value) (made as typeof value).set(copy(key, copies), copy(item, copies));
  } else if (value instanceof Set) {
    for (const item of value) (made as typeof value).add(copy(item, copies));
  } else if (!ArrayBuffer.isView(value)) {
    for (const [name, item] of Object.entries(value)) {
      const field = { value: copy(item, copies), writable: true, enumerable: true, configurable: true };
      Object.defineProperty(made, name, field);
    }
  }
  return made;
}

/** An object of the class of `value`, with whatever it holds other than fields and entries. */
function emptyLike(value: object): object {
  const prototype: object | null = Object.getPrototypeOf(value);
  if (Array.isArray(value)) return Object.setPrototypeOf(new Array(value.length), prototype);
  if (value instanceof Map) return Object.setPrototypeOf(new Map(), prototype);
  if (value instanceof Set) return Object.setPrototypeOf(new Set(), prototype);
  if (isPlainObject(value) || Object.prototype.toString.call(value) === '[object Object]') {
    return Object.create(prototype);
  }
  try {
    return Object.setPrototypeOf(structuredClone(value), prototype);
  } catch {
    throw wrongType('start', 'something that can be copied', value);
  }
}
