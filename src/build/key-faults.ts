// Words for what the native compiler finds wrong with a key. It gives the key as `KeyWriter` wrote it.
import { isUtf8 } from 'node:buffer';
import { show } from '../arguments.js';
import { splitKey } from '../dictionary/key-parts.js';
import { readRange } from '../dictionary/points.js';
import type { Key, Ranges } from '../dictionary/types.js';

/** The cause that the addon gives a range that it cannot read. */
export interface BadRange {
  key: Buffer;
  row: number;
  /** `Range::Fault` of native/store/ranges/places.h. */
  fault: number;
}

const [BAD_START, BAD_END] = [1, 2];

const EXPECTED: Record<Ranges, string> = {
  ip: 'no address. Give IPv4 or IPv6 text, a CIDR block or an integer',
  number: 'no number. Give digits, with a point before any fraction, such as -12.5 or 1e6',
  date: 'no date, or could be more than one. Write it as 2024-01-31, or as 2024-01-31T09:30+01:00',
};

function partsOf(key: Buffer, count: number): Key[] {
  return splitKey(isUtf8(key) ? key.toString() : key, count);
}

/** Names a key, or a range, as it was given. */
export function nameKey(written: Buffer, keyParts: number, ranges: Ranges | undefined): string {
  const parts = partsOf(written, keyParts + (ranges ? 1 : 0));
  if (ranges === undefined) return `the key ${show(keyParts === 1 ? parts[0] : parts)}`;
  const { key, to } = readRange(parts);
  return `the range ${show(key)}${to === undefined ? '' : ` to ${show(to)}`}`;
}

/** What is wrong with a range, as a clause to be put after its row. */
export function explainRange({ key, fault }: BadRange, keyParts: number, ranges: Ranges): string {
  const { key: from, to } = readRange(partsOf(key, keyParts + 1).slice(-2));
  if (fault === BAD_START) return `the key ${show(from)} is ${EXPECTED[ranges]}.`;
  if (fault === BAD_END) return `the end ${show(to)} is ${EXPECTED[ranges]}.`;
  return `the end ${show(to)} lies before the start ${show(from)}. Swap them, or mend the one that is wrong.`;
}
