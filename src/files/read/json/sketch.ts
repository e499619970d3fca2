/** JSON that is too long to be made into values all at once. */
import { CLOSE_ARRAY, OPEN_ARRAY, OPEN_OBJECT } from '../text/bytes.js';
import { type Fields, setField } from './fields.js';
import { valueOfToken } from './parse.js';
import { Tape } from './tape.js';

/** The values of a text up to this long take a few megabytes at most. */
export const LONG_BYTES = 64 * 1024;

/** What `firstItems` keeps of an array. */
const FIRST_ITEMS = 100;

const BRACKETS = [Buffer.of(OPEN_ARRAY), Buffer.of(CLOSE_ARRAY)];

/** The value of `text`, which is JSON as far as it goes, with what `shorten` gives in place of each long array. */
export function sketchOf(text: Buffer, shorten: (array: Buffer) => unknown): unknown {
  const isLong = text.length > LONG_BYTES;
  if (isLong && text[0] === OPEN_ARRAY) return shorten(text);
  const isLongObject = isLong && text[0] === OPEN_OBJECT;
  const tape = Tape.whole(text, isLongObject ? 1 : 0);
  if (!isLongObject) return valueOfToken(tape, tape.root);
  const object: Fields = {};
  for (const member of tape.inside(tape.root)) {
    const isShort = tape.end(member) - tape.start(member) <= LONG_BYTES;
    setField(object, tape.name(member), isShort ? valueOfToken(tape, member) : sketchOf(tape.span(member), shorten));
  }
  return object;
}

/** Shortens an array to its first items. Of one that is cut short, the last counts if it is an array or an object. */
export function firstItems(array: Buffer, count = FIRST_ITEMS): unknown[] {
  const items: unknown[] = [];
  for (const tape = Tape.items(array); items.length < count && tape.next(); ) {
    const item = tape.span(tape.root);
    if (tape.isJson() || item[0] === OPEN_ARRAY || item[0] === OPEN_OBJECT) items.push(sketchOf(item, firstItems));
  }
  return items;
}

/** Stands for a long array. Like one it has a `length`, and those of its items that some `paths` may lead to. */
export class LongArray {
  declare readonly length: number;
  readonly #text: Buffer;

  constructor(text: Buffer, paths: readonly string[]) {
    const indexes = paths.flatMap((path) => path.split('.').map(Number)).filter(Number.isInteger);
    let length = 0;
    for (const tape = Tape.items(text); tape.next() && tape.isJson(); length++) {
      if (indexes.length === 0 || !indexes.includes(length)) continue;
      const value = sketchOf(tape.span(tape.root), (array) => new LongArray(array, paths));
      Object.defineProperty(this, length, { value });
    }
    Object.defineProperty(this, 'length', { value: length });
    this.#text = text;
  }

  /** The items, `count` at a time. One that is a long array itself has only its first items. */
  *slices(count: number): Generator<unknown[]> {
    const tape = Tape.items(this.#text);
    for (let first = 0; first < this.length; first += count) {
      const start = tape.offset;
      for (let item = first; item < first + count && tape.next(); ) item++;
      const slice = Buffer.concat([BRACKETS[0], tape.bytes.subarray(start, tape.end(tape.root)), BRACKETS[1]]);
      yield sketchOf(slice, (array) => firstItems(array, count)) as unknown[];
    }
  }
}
