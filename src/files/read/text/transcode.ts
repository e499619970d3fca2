// Node's own TextDecoder lacks the DOS code pages, and some releases decode windows-1252 as Latin-1.

import iconv from 'iconv-lite';
import { option } from '../../../remedies.js';
import { excerpt, LineFault, quoted } from '../faults.js';

/** UTF-8 as it looks byte by byte: Latin and Cyrillic letters, punctuation, CJK, emoji. Western text has no such runs. */
const LOOKS_LIKE_UTF8 = /[\xc2-\xc5\xd0\xd1][\x80-\xbf]|\xe2\x80|(?:[\xe0-\xef][\x80-\xbf]{2}){2}|\xf0\x9f/;

/** Whether `transcode` knows `encoding`. */
export function isEncoding(encoding: string): boolean {
  // iconv-lite has these two as well, though they are no encodings of text.
  return iconv.encodingExists(encoding) && !/^(base64|hex)$/i.test(encoding);
}

/** Turns text in `encoding` into UTF-8. Bytes that mean nothing there are a `LineFault`. */
export async function* transcode(pieces: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  // The decoders write U+FFFD for a bad byte, but in UTF-16 it can only be the character itself.
  const damage = /^(utf-?16|ucs-?2)/i.test(encoding) ? /\p{Surrogate}/u : /[\p{Surrogate}\ufffd]/u;
  const fault = (text: string) =>
    new LineFault(
      'BAD_INPUT',
      `${text} is not valid ${encoding}. Mend it, or name the encoding with ${option('encoding')}.`,
    );
  function* checked(text: string): Generator<Buffer> {
    const bad = text.search(damage);
    yield Buffer.from(bad < 0 ? text : text.slice(0, bad));
    if (bad >= 0) throw fault(quoted(excerpt(text, bad)));
  }

  let half = '';
  let length = 0;
  for await (const piece of pieces) {
    length += piece.length;
    const text = half + decoder.write(piece);
    half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield* checked(text.slice(0, text.length - half.length));
  }
  yield* checked(half + (decoder.end() ?? ''));
  if (length % 2 === 1 && /^utf-?(16|32)/i.test(encoding)) throw fault('the last character is cut short, and');
}

/**
 * Reads a file whose first byte beyond ASCII, at `bad` in `first`, is not UTF-8. Windows-1252 is what such files
 * mostly are, so it is assumed, and `announce`d with an example, unless the bytes speak against it.
 */
export async function* assumeWestern(
  first: Buffer,
  bad: number,
  rest: AsyncIterable<Buffer>,
  announce: (example: string) => void,
): AsyncGenerator<Buffer> {
  const sample = first.toString('latin1', bad, bad + 65536);
  if (sample.includes('\0') && first.subarray(0, 512).includes(0)) {
    throw new LineFault('BAD_FORMAT', 'this is not text. Give CSV, TSV, JSON, Parquet or plain lines.');
  }
  // Western words hold an accent or two among plain letters; in other scripts whole words lie beyond ASCII.
  const high = sample.replace(/[^\x80-\xff]+/g, '').length;
  const inRuns = sample.match(/[\x80-\xff]{3,}/g)?.join('').length ?? 0;
  if (inRuns > high / 2 && !LOOKS_LIKE_UTF8.test(sample)) {
    throw new LineFault(
      'BAD_INPUT',
      'the text is neither UTF-8 nor in a Western code page. ' +
        `Name its encoding, such as ${option('encoding', 'windows-1251')}, shift_jis, gbk, big5 or euc-kr.`,
    );
  }
  const from = Math.max(0, bad - 40);
  const example = excerpt(iconv.decode(first.subarray(from, bad + 40), 'windows-1252'), bad - from);

  function* unmixed(piece: Buffer): Generator<Buffer> {
    const mixed = piece.toString('latin1').search(LOOKS_LIKE_UTF8);
    yield mixed < 0 ? piece : piece.subarray(0, mixed);
    if (mixed < 0) return;
    throw new LineFault(
      'BAD_INPUT',
      `this line looks like UTF-8, but ${quoted(example)} before it is not. ` +
        `Mend that character, or name the encoding of the whole file with ${option('encoding')}.`,
    );
  }
  async function* pieces(): AsyncGenerator<Buffer> {
    yield* unmixed(first.subarray(bad));
    announce(example);
    for await (const piece of rest) yield* unmixed(piece);
  }
  yield* transcode(pieces(), 'windows-1252');
}
