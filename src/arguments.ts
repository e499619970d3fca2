import { inspect } from 'node:util';

/** A short, single-line picture of any value, for error messages. */
export function show(value: unknown): string {
  return inspect(value, { depth: 1, maxArrayLength: 8, maxStringLength: 80, breakLength: Infinity });
}

/** The error for an argument `name` that is not `expected`. */
export function wrongType(name: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${expected}, not ${show(value)}`);
}

/** Checks that `value` is an integer from `min` to `max`. `Infinity` passes where it is the `max`. */
export function checkInteger(name: string, value: unknown, min: number, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value !== 'number') throw wrongType(name, 'a number', value);
  if (value >= min && value <= max && Math.floor(value) === value) return value;
  const range = max >= Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new RangeError(`${name} must be an integer ${range}, not ${value}`);
}

/** Checks that `value` is one of `choices`. */
export function checkChoice<const T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const expected = `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`;
  if (typeof value !== 'string') throw wrongType(name, expected, value);
  throw new RangeError(`${name} must be ${expected}, not ${show(value)}`);
}

/** Checks that `value` is `true` or `false`. */
export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw wrongType(name, 'true or false', value);
  return value;
}

/** Checks that `value` is a string with something in it. */
export function checkName(name: string, value: unknown): string {
  if (typeof value !== 'string' || value === '') throw wrongType(name, 'a non-empty string', value);
  return value;
}

/** Checks that `value` is an object of named settings. */
export function checkObject<T>(name: string, value: T): T {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw wrongType(name, 'an object', value);
  return value;
}

/** Checks that `value` can be called. */
export function checkFunction<T>(name: string, value: T): T {
  if (typeof value !== 'function') throw wrongType(name, 'a function', value);
  return value;
}

/** Checks that `value` is an `AbortSignal`, or absent. */
export function checkSignal(value: unknown): AbortSignal | undefined {
  if (value === undefined || value instanceof AbortSignal) return value;
  throw wrongType('signal', 'an AbortSignal', value);
}

/** Anything that `for await` can read. */
export type Source<T> = Iterable<T> | AsyncIterable<T>;

/** Checks that `value` is a source of items. A string is refused: nobody means its characters. */
export function checkSource<T>(name: string, value: Source<T>): Source<T> {
  if (typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value)) {
    return value;
  }
  throw wrongType(name, 'an iterable or an async iterable', value);
}

/** Whether `await` would wait for `value`. */
export function isThenable<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof value === 'object' && value !== null && typeof (value as PromiseLike<T>).then === 'function';
}
