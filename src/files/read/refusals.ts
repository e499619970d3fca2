/** Files that people hand over by mistake, each refused by its name and with what to do instead. */
import { LookasideError } from '../../errors.js';
import { option } from '../../remedies.js';

/** By their first bytes, as a string of one character each. */
const BINARY: [signature: RegExp, problem: string][] = [
  [/^\xd0\xcf\cQ\xe0/, 'is an Excel 97 workbook, or one with a password. Save it as .xlsx without one, or as CSV'],
  [/^.{257}ustar(\0| {2}\0)/s, 'is a tar archive. Unpack it, and name its files'],
  [/^(7z\xbc\xaf|Rar!\cZ)/, 'is a 7-Zip or RAR archive. Unpack it, and name its files'],
  [/^\xfd7zXZ\0/, 'is compressed with xz. Pipe it through xzcat'],
  [/^BZh[1-9]1AY&SY/, 'is compressed with bzip2. Pipe it through bzcat'],
  [/^\cD"M\cX/, 'is compressed with LZ4. Pipe it through lz4cat'],
  [/^SQLite format 3\0/, 'is an SQLite database. Export a table as CSV'],
  [/^(Obj\cA|ARROW1\0\0|ORC[^\t\n\r -~])/, 'is an Avro, Arrow or ORC file. Export it as Parquet'],
  [/^%PDF-/, 'is a PDF document. Export the data as CSV'],
];

/** By the start of their text. */
const TEXT: typeof BINARY = [
  [
    /^\s*(<!--.*?-->\s*)?<(!doctype html|html|head|body|table)[\s>]/is,
    'is an HTML page, as a failed download leaves. Fetch the data itself',
  ],
  [/^\s*<\?xml\s/, 'is XML. Convert it to CSV or JSON'],
  [/^version https:\/\/git-lfs/, 'is a Git LFS pointer. Fetch its content with git lfs pull'],
];

/** Refuses a file whose first bytes are those of a format that is not read. */
export function refuseBinary(name: string, signature: Buffer): void {
  const problem = problemOf(BINARY, signature.toString('latin1', 0, 512));
  if (problem) throw new LookasideError('BAD_FORMAT', `${name} ${problem}.`);
}

/** Refuses text that holds no records, and would pass for a list of lines. */
export function refuseText(name: string, sample: string): void {
  const problem = problemOf(TEXT, sample.slice(0, 4096));
  if (problem)
    throw new LookasideError('BAD_FORMAT', `${name} ${problem}, or name its format with ${option('format')}.`);
}

function problemOf(kinds: typeof BINARY, start: string): string | undefined {
  return kinds.find(([signature]) => signature.test(start))?.[1];
}
