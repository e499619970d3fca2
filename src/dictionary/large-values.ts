import { isDate, isTypedArray } from 'node:util/types';
import { checkRoom } from './room.js';
import type { Rows } from './rows.js';

/** `kLargeValueBytes` of native/binding/rows.h: the addon leaves such a value to JavaScript, and copies it only once. */
export const LARGE_VALUE_BYTES = 4096;

/** Makes the large values of some rows. A repeated one is decoded once, and its copies share their strings. */
export class LargeValues {
  readonly #made = new Map<number, unknown>();

  constructor(
    private readonly path: string,
    private readonly rows: Rows,
    private readonly decode: (row: number) => unknown,
  ) {}

  /** The value of `row`. Whoever gets it must not change it before the last call. */
  make(row: number): unknown {
    const start = this.rows.valueStart(row);
    const made = this.#made.get(start);
    if (typeof made === 'string') return made;
    checkRoom(this.rows.valueEnd(row) - start, this.path);
    if (made !== undefined) return copyOf(made);
    const value = this.decode(row);
    this.#made.set(start, value);
    return value;
  }
}

/** Unlike `structuredClone`, this leaves strings as they are. */
function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  if (isTypedArray(value)) return value.slice();
  if (isDate(value)) return new Date(value);
  const copy: Record<string, unknown> = { ...value };
  for (const name of Object.keys(copy)) if (typeof copy[name] === 'object') copy[name] = copyOf(copy[name]);
  return copy;
}
