import { isAscii, isUtf8 } from 'node:buffer';
import { option, WrongUsage } from '../../../remedies.js';
import { excerpt, LineFault, quoted } from '../faults.js';
import type { Warn } from '../position.js';
import { EMPTY, startsWith } from './bytes.js';
import type { Source } from './source.js';

/** UTF-32LE comes before UTF-16LE, whose mark begins its own. */
const MARKS = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
] as const;

const CTRL_Z = 0x1a;

/** A run of ASCII or one longer UTF-8 character, in a string of one character per byte. */
const UTF8_RUN =
  /[^\x80-\xff]+|[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}/y;

/** Refuses an `encoding` that is not known. */
export async function checkEncoding(encoding: string | undefined): Promise<void> {
  if (encoding === undefined || (await import('./transcode.js')).isEncoding(encoding)) return;
  throw new WrongUsage(`unknown encoding '${encoding}'. Give a name such as utf-8, utf-16le or windows-1252.`);
}

/** A source's text as valid UTF-8, whatever it was stored in. A byte that fits no reading is a `LineFault`. */
export class Text implements AsyncIterable<Buffer> {
  /**
   * Whether the source had a byte-order mark or was not UTF-8, so that a program which opened it needs a mark to
   * recognise UTF-8. Without a mark this turns true only on reaching the first byte beyond ASCII.
   */
  wantsMark = false;
  readonly #source: Source;
  readonly #declared: string | undefined;
  readonly #warn: Warn;

  constructor(source: Source, declared: string | undefined, warn: Warn) {
    this.#source = source;
    this.#declared = declared;
    this.#warn = warn;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    const { bytes, signature } = this.#source;
    const mark = MARKS.find(([start]) => startsWith(signature, start));
    if (mark) bytes.skip(mark[0].length);
    const encoding = mark?.[1] ?? this.#declared ?? unmarkedUtf16(signature);
    const utf8 = encoding === undefined || /^utf-?8(-sig)?$/i.test(encoding);
    this.wantsMark = mark !== undefined || !utf8;
    if (this.#source.isSheet) yield* this.#sheet();
    else if (utf8) yield* withoutEndMark(this.#checked(encoding !== undefined));
    else yield* withoutEndMark((await import('./transcode.js')).transcode(bytes, encoding));
  }

  /** What is made of a sheet goes back to a spreadsheet, which needs the mark for anything but ASCII. */
  async *#sheet(): AsyncGenerator<Buffer> {
    for await (const piece of this.#source.bytes) {
      this.wantsMark ||= !isAscii(piece);
      yield piece;
    }
  }

  /** Passes UTF-8 through. Unless it is `certain`, the first bytes beyond ASCII decide whether it is UTF-8 at all. */
  async *#checked(certain: boolean): AsyncGenerator<Buffer> {
    const pieces = wholeCharacters(this.#source.bytes);
    for await (const piece of pieces) {
      if (isUtf8(piece)) {
        certain ||= !isAscii(piece);
        yield piece;
        continue;
      }
      const bad = firstBadByte(piece);
      yield piece.subarray(0, bad);
      if (certain || !isAscii(piece.subarray(0, bad))) throw notUtf8(piece, bad);
      const { assumeWestern } = await import('./transcode.js');
      this.wantsMark = true;
      yield* assumeWestern(piece, bad, pieces, (example) =>
        this.#warn(
          `${this.#source.name} is not UTF-8, so it was read as windows-1252, which gives ${quoted(example)}. ` +
            `If that looks wrong, name its code page with ${option('encoding')}.`,
        ),
      );
    }
  }
}

/** DOS ended a text with Ctrl-Z, as `copy` and some exports still do. Anywhere else it is a character. */
async function* withoutEndMark(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held = 0;
  for await (const piece of pieces) {
    const end = piece.findLastIndex((byte) => byte !== CTRL_Z) + 1;
    if (end > 0 && held > 0) yield Buffer.alloc(held, CTRL_Z);
    held = (end > 0 ? 0 : held) + piece.length - end;
    yield piece.subarray(0, end);
  }
}

function notUtf8(piece: Buffer, bad: number): LineFault {
  const before = piece.toString('utf8', Math.max(0, bad - 80), bad);
  const where = quoted(excerpt(before + piece.toString('utf8', bad, bad + 80), before.length));
  return new LineFault(
    'BAD_INPUT',
    `the byte 0x${piece[bad].toString(16).toUpperCase()} in ${where} is not UTF-8, though the text before it is. ` +
      `Mend that character, or name the encoding of the whole file with ${option('encoding')}.`,
  );
}

/** Tools such as `bcp` write UTF-16 with no mark. Its first characters, mostly ASCII, leave every other byte zero. */
function unmarkedUtf16(signature: Buffer): string | undefined {
  const pairs = Math.min(signature.length, 512) >> 1;
  const zeros = [0, 0];
  for (let at = 0; at < 2 * pairs; at++) if (signature[at] === 0) zeros[at & 1]++;
  if (pairs < 2 || Math.abs(zeros[0] - zeros[1]) <= pairs / 2) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function firstBadByte(piece: Buffer): number {
  const text = piece.toString('latin1');
  let at = 0;
  for (UTF8_RUN.lastIndex = 0; UTF8_RUN.test(text); ) at = UTF8_RUN.lastIndex;
  return at;
}

/** Cuts the pieces anew, so that none ends inside what may be a UTF-8 character. */
async function* wholeCharacters(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest = EMPTY;
  for await (const piece of pieces) {
    const bytes = rest.length === 0 ? piece : Buffer.concat([rest, piece]);
    let lead = bytes.length - 1;
    while (lead > bytes.length - 3 && bytes[lead] >> 6 === 0b10) lead--;
    const end = bytes[lead] >= 0xc0 ? lead : bytes.length;
    rest = bytes.subarray(end);
    yield bytes.subarray(0, end);
  }
  yield rest;
}
