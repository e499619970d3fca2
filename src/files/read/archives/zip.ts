import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { fromSystemError, LookasideError, systemCode } from '../../../errors.js';
import { listNames } from '../columns.js';
import { isAside } from '../format.js';
import type { Source } from '../text/source.js';
import type { SheetOptions } from '../workbook/read-sheet.js';
import { checkRatio, damaged } from './faults.js';

/** Replaces a ZIP archive with its one file of data, or a workbook with its sheet. */
export async function unzip(source: Source, options: SheetOptions): Promise<void> {
  const { name } = source;
  const file = await source.asFile();
  const entries: Entry[] = [];
  let zip: ZipFile;
  try {
    zip = await yauzl.fromFdPromise(file.fd, { autoClose: false });
    for await (const entry of zip.eachEntry()) entries.push(entry);
  } catch (error) {
    throw unreadable(name, error);
  }
  const has = (path: string) => entries.some((entry) => entry.fileName === path);
  if (has('xl/workbook.xml')) {
    const unpacked = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    checkRatio(name, zip.fileSize, unpacked);
    return (await import('../workbook/read-sheet.js')).readSheet(source, file, unpacked, options);
  }
  if (has('[Content_Types].xml') || has('META-INF/manifest.xml')) {
    throw new LookasideError(
      'BAD_FORMAT',
      `${name} is an office document other than .xlsx. Save it as that, or as CSV.`,
    );
  }
  const entry = onlyData(entries, name);
  checkRatio(name, zip.fileSize, entry.uncompressedSize);
  await source.replace(contentOf(zip, entry, source), entry.fileName);
}

function onlyData(entries: Entry[], name: string): Entry {
  const files = entries.filter(({ fileName }) => !fileName.endsWith('/'));
  const data = files.length === 1 ? files : files.filter(({ fileName }) => !fileName.split('/').some(isAside));
  if (data.length !== 1) {
    const held = listNames(data.map((entry) => entry.fileName));
    throw new LookasideError(
      'BAD_FORMAT',
      `${name} must hold one file, but has ${held}. Unpack it, and name its files.`,
    );
  }
  if (data[0].canDecodeFileData()) return data[0];
  const problem = data[0].isEncrypted() ? 'has a password' : 'is not packed with Deflate';
  throw new LookasideError('UNSUPPORTED', `${name} ${problem}. Unpack it first.`);
}

/** yauzl checks that an entry has the size that it claims, but not its checksum. */
async function* contentOf(zip: ZipFile, entry: Entry, source: Source): AsyncGenerator<Buffer> {
  let read = 0;
  let checksum = 0;
  source.progress = () => ((source.size ?? 0) * read) / (entry.uncompressedSize || 1);
  try {
    const stream = await zip.openReadStreamPromise(entry);
    source.onClose(() => stream.destroy());
    for await (const piece of stream as AsyncIterable<Buffer>) {
      read += piece.length;
      checksum = crc32(piece, checksum);
      yield piece;
    }
    if (checksum !== entry.crc32) throw new Error('its checksum is wrong');
  } catch (error) {
    throw unreadable(source.name, error);
  }
}

function unreadable(name: string, error: unknown): unknown {
  return systemCode(error) ? fromSystemError(error, `read ${name}`) : damaged(name, 'ZIP', error);
}
