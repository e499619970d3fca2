/** The engine ends the process when it cannot make a string or an object, so large values ask for room first. */
import { addon, tryAllocate } from '../addon.js';
import { LookasideError } from '../errors.js';

/** Room is checked once for this many bytes of values. */
const STRETCH_BYTES = 1 << 20;
/** What the engine keeps for young objects, and what it needs to go on working. */
const SPARE_BYTES = 48 << 20;
/** The engine gives up on a heap that stays fuller than about this. */
const FULLEST = 0.87;

let uncheckedBytes = 0;

/** Throws `LIMIT` if a value of this size, from the dictionary at `path`, might be more than the memory can take. */
export function checkRoom(bytes: number, path: string): void {
  uncheckedBytes += bytes;
  if (uncheckedBytes < STRETCH_BYTES) return;
  uncheckedBytes = 0;
  if (hasRoom(bytes)) return;
  // The engine collects all its garbage before it gives up on a buffer, and has no other way to be asked for that.
  tryAllocate(2 ** 47);
  if (hasRoom(bytes)) return;
  throw new LookasideError(
    'LIMIT',
    `Out of memory for the values of ${path}. Ask for fewer at once, or give the process more.`,
  );
}

function hasRoom(bytes: number): boolean {
  const { heap_size_limit: limit, used_heap_size: used } = process.getBuiltinModule('node:v8').getHeapStatistics();
  const usable = FULLEST * limit - Math.min(SPARE_BYTES, limit / 2);
  // A string may take two bytes for each one of UTF-8.
  return used + bytes <= usable && addon.hasRoom(2 * bytes + SPARE_BYTES);
}
