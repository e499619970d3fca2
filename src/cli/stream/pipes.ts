/** Standard input and output, read and written synchronously. */
import { isUtf8 } from 'node:buffer';
import { readSync, writeSync } from 'node:fs';
import { fromSystemError, LookasideError, messageOf, systemCode } from '../../errors.js';
import { ByteWriter } from '../../values/byte-writer.js';

const CHUNK_BYTES = 1 << 16;
/** Just below the longest string that the engine can make. */
const MAX_LINE_BYTES = 500 << 20;
const NEWLINE = 0x0a;
const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** The parent process may have left a descriptor non-blocking, and then all that can be done is to try again. */
function blocking(action: string, transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      // The program ends quietly on a closed pipe.
      if (systemCode(error) === 'EPIPE') throw error;
      if (systemCode(error) !== 'EAGAIN') throw fromSystemError(error, action);
      Atomics.wait(sleeper, 0, 0, 1);
    }
  }
}

/**
 * The lines of standard input, without their ends, as `parse` makes them. What it throws gets the line's number.
 * `beforeWaiting` runs whenever all that has arrived has been given out.
 */
export function* readLines<T>(parse: (line: string) => T, beforeWaiting?: () => void): Generator<T, void> {
  const held = new ByteWriter(2 * CHUNK_BYTES);
  let number = 0;
  for (let ended = false; !ended; ) {
    beforeWaiting?.();
    held.reserve(CHUNK_BYTES);
    const count = blocking('read standard input', () => readSync(0, held.bytes, held.length, CHUNK_BYTES, null));
    const newline = held.bytes.subarray(held.length, held.length + count).lastIndexOf(NEWLINE);
    ended = count === 0;
    const end = ended ? held.length : newline < 0 ? 0 : held.length + newline + 1;
    held.length += count;
    if (held.length > MAX_LINE_BYTES) throw badLine(number + 1, 'it is longer than 500 MiB. Split it.');
    if (end === 0) continue;

    const text = decode(held.bytes.subarray(0, end), number);
    held.bytes.copyWithin(0, end, held.length);
    held.length -= end;
    for (let start = number === 0 && text.startsWith('\ufeff') ? 1 : 0; start < text.length; ) {
      const found = text.indexOf('\n', start);
      const stop = found < 0 ? text.length : found;
      let item: T;
      number++;
      try {
        item = parse(text.slice(start, text[stop - 1] === '\r' ? stop - 1 : stop));
      } catch (error) {
        throw badLine(number, messageOf(error));
      }
      yield item;
      start = stop + 1;
    }
  }
}

function decode(lines: Buffer, before: number): string {
  if (isUtf8(lines)) return lines.toString();
  const each = lines.toString('latin1').split('\n');
  const bad = each.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1')));
  throw badLine(before + bad + 1, 'it is not UTF-8. Convert the input, for instance with iconv.');
}

function badLine(number: number, problem: string): LookasideError {
  return new LookasideError('BAD_INPUT', `Cannot read line ${number} of standard input: ${problem}`);
}

/** Gathers lines for standard output. */
export class LineWriter {
  #text = '';

  get full(): boolean {
    return this.#text.length >= CHUNK_BYTES;
  }

  line(text: string): void {
    this.#text += `${text}\n`;
  }

  flush(): void {
    const bytes = Buffer.from(this.#text);
    this.#text = '';
    for (let done = 0; done < bytes.length; ) {
      done += blocking('write to standard output', () => writeSync(1, bytes, done));
    }
  }
}
