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

/** Checks that `value` is an array or another iterable. A string is refused: nobody means its characters. */
export function checkIterable<T>(name: string, value: Iterable<T>): Iterable<T> {
  if (typeof value === 'object' && value !== null && Symbol.iterator in value) return value;
  throw wrongType(name, 'an array or another iterable', value);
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

/** Every name in the options `T`. The compiler refuses a table that lacks one, or has another. */
export type OptionNames<T> = { readonly [Name in keyof T]-?: true };

/** A program that passes its data as options must not fill the log, or the memory. */
const MOST_WARNINGS = 20;

/**
 * Makes the check of `owner`'s options: they must be an object, and an unknown name draws one process warning. That is
 * no error, because a released program may pass one.
 *
 * @example
 * const checkNear = optionsChecker<NearOptions>('near', { minPrefix: true, limit: true });
 * const { minPrefix = 1, limit } = checkNear(options);
 */
export function optionsChecker<T extends object>(
  owner: string,
  names: NoInfer<OptionNames<T>>,
): <Given extends T>(options: Given, argument?: string) => Given {
  const known = Object.keys(names);
  const seen = new Set(known);
  const warn = (name: string): void => {
    if (seen.size >= known.length + MOST_WARNINGS) return;
    seen.add(name);
    process.emitWarning(`${owner} ignores the unknown option ${show(name)}. Did you mean '${nearest(name, known)}'?`, {
      type: 'LookasideWarning',
      code: 'LOOKASIDE_UNKNOWN_OPTION',
    });
  };
  return (options, argument = 'options') => {
    for (const name in checkObject(argument, options)) if (!seen.has(name)) warn(name);
    return options;
  };
}

/** The one of `names` that shares the most pairs of neighbouring letters with `name`, for their lengths. */
function nearest(name: string, names: readonly string[]): string {
  const pairsOf = (text: string) => Array.from(`${text} `, (_, at) => ` ${text} `.slice(at, at + 2).toLowerCase());
  const pairs = new Set(pairsOf(name));
  const likeness = names.map((each) => pairsOf(each).filter((pair) => pairs.has(pair)).length / (each + name).length);
  return names[likeness.indexOf(Math.max(...likeness))];
}
