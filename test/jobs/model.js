// The jobs as anyone would write them for data that fits in memory, and the inputs that they are compared on.
import { readdirSync, readlinkSync } from 'node:fs';
import fc from 'fast-check';
import { LINUX, UNIX } from '../support/systems.js';

export async function collect(source) {
  const items = [];
  for await (const item of source) items.push(item);
  return items;
}

export async function* slowly(items) {
  let count = 0;
  for (const item of items) {
    if (count++ % 97 === 0) await new Promise(setImmediate);
    yield item;
  }
}

export function* counting(count, make) {
  for (let i = 0; i < count; i++) yield make(i);
}

export const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** `[key, values]` for each key, in key order. */
export function groupsOf(pairs) {
  const groups = [];
  for (const [key, value] of pairs.toSorted((a, b) => byBytes(a[0], b[0]))) {
    if (groups.length === 0 || byBytes(groups.at(-1)[0], key) !== 0) groups.push([key, []]);
    groups.at(-1)[1].push(value);
  }
  return groups;
}

/** Keys that repeat, start each other, hold the bytes that are escaped, and sort otherwise in UTF-16. */
export const textKey = fc.string({ unit: fc.constantFrom('\0', '\x01', '\x02', 'k', '\uFF21', '🙂'), maxLength: 2 });

/** The smallest budget spills every 8 KiB, so these values make a few dozen pairs take several spills. */
export const TINY = { memoryBytes: 1 };
export const PADDING = '.'.repeat(500);

export const check = (property, numRuns = 40) => fc.assert(property, { seed: 20, numRuns });

/** How many files in `folder` this process has open. On Unix spills have no names, so only their descriptors show. */
export function openFiles(folder) {
  if (!LINUX) return readdirSync(UNIX ? '/dev/fd' : folder).length;
  return readdirSync('/proc/self/fd', { withFileTypes: true }).filter(({ name }) => {
    try {
      return readlinkSync(`/proc/self/fd/${name}`).startsWith(folder);
    } catch {
      return false; // The descriptor of the listing itself.
    }
  }).length;
}
