import { option } from '../../../remedies.js';
import { LineFault, MAX_NESTING, MAX_RECORD_BYTES } from '../faults.js';
import * as ascii from '../text/bytes.js';
import { cutShort, tooDeep } from './parse.js';

const { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COMMA, CR, LF, OPEN_ARRAY, OPEN_OBJECT, QUOTE, SPACE, TAB } = ascii;

/**
 * Rewrites a JSON array, or objects spread over many lines as `jq` prints them, as JSON Lines, without holding more
 * than a piece. It only finds where records end; whoever parses the lines checks the rest of the syntax.
 */
export async function* toJsonLines(text: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const splitter = new Splitter();
  for await (const piece of text) {
    yield splitter.rewrite(piece);
    if (splitter.fault) throw splitter.fault;
  }
  if (splitter.isOpen()) throw cutShort();
}

class Splitter {
  /** Set when `rewrite` stopped early, having returned the records before the fault. */
  fault: LineFault | undefined;
  #inArray = false;
  #inString = false;
  #escaped = false;
  /** The last byte outside a string that was not a space, and whether spaces have followed it. */
  #last = 0;
  #spaced = false;
  /** The brackets open in the record, and its bytes so far. */
  #depth = 0;
  #length = 0;

  isOpen(): boolean {
    return this.#inArray || this.#inString || this.#depth > 0;
  }

  rewrite(piece: Buffer): Buffer {
    // At worst every byte ends a record, and so gains a line end.
    const out = Buffer.allocUnsafe(2 * piece.length + 1);
    let size = 0;
    for (let at = 0; at < piece.length && this.fault === undefined; at++) {
      const byte = piece[at];
      let ends = false;
      if (this.#inString) {
        if (byte === LF || byte === CR) {
          this.fault = new LineFault('BAD_INPUT', 'a string runs past the end of its line. Look for a missing quote.');
          break;
        }
        this.#inString = this.#escaped || byte !== QUOTE;
        this.#escaped = !this.#escaped && byte === BACKSLASH;
      } else if (byte === SPACE || byte === TAB || byte === LF || byte === CR) {
        this.#spaced = true;
        continue;
      } else if (this.#depth === 0 && this.#isFrame(byte)) {
        if (this.#length > 0) out[size++] = LF;
        this.#length = 0;
        continue;
      } else {
        // Spaces go, except between two words or numbers: `1 2` must not turn into 12.
        if (this.#spaced && this.#length > 0 && isBare(this.#last) && isBare(byte)) out[size++] = SPACE;
        this.#spaced = false;
        this.#last = byte;
        ends = this.#track(byte);
      }
      out[size++] = byte;
      if (++this.#length > MAX_RECORD_BYTES) {
        const remedy = `If the records are in an array inside it, name that with ${option('records')}`;
        this.fault = new LineFault('LIMIT', `the record is longer than 64 MiB. ${remedy}.`);
      }
      if (ends) {
        out[size++] = LF;
        this.#length = 0;
      }
    }
    return out.subarray(0, size);
  }

  /** Whether `byte`, outside any record's brackets, belongs to the array around the records. */
  #isFrame(byte: number): boolean {
    if (byte !== (this.#inArray ? CLOSE_ARRAY : OPEN_ARRAY)) return byte === COMMA;
    this.#inArray = !this.#inArray;
    return true;
  }

  /** Follows strings and brackets; true if `byte` closes the record. */
  #track(byte: number): boolean {
    if (byte === QUOTE) this.#inString = true;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) return this.#depth === 0 || --this.#depth === 0;
    else if ((byte === OPEN_ARRAY || byte === OPEN_OBJECT) && ++this.#depth > MAX_NESTING) this.fault = tooDeep();
    return false;
  }
}

function isBare(byte: number): boolean {
  return !'{}[],:"'.includes(String.fromCharCode(byte));
}
