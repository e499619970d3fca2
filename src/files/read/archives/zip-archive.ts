import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { fromSystemError, LookasideError, systemCode } from '../../../errors.js';
import type { Source } from '../text/source.js';
import { damaged } from './faults.js';

/** The index of a ZIP archive, and the checked bytes of its files. */
export class ZipArchive {
  /** The files, by their paths with `/` between the folders and nothing before the first. */
  readonly files: [path: string, entry: Entry][] = [];
  readonly #zip: ZipFile;
  readonly #source: Source;

  private constructor(zip: ZipFile, source: Source) {
    this.#zip = zip;
    this.#source = source;
  }

  /** Reads the index of the archive that `source` is. */
  static async open(source: Source): Promise<ZipArchive> {
    const { fd } = await source.asFile();
    try {
      // In decoding a name, yauzl refuses one that would be unsafe to unpack to. Nothing is written here.
      const archive = new ZipArchive(await yauzl.fromFdPromise(fd, { autoClose: false, decodeStrings: false }), source);
      for await (const entry of archive.#zip.eachEntry()) {
        const path = yauzl.getFileNameLowLevel(
          entry.generalPurposeBitFlag,
          entry.fileNameRaw,
          entry.extraFields,
          false,
        );
        if (!path.endsWith('/')) archive.files.push([path.replace(/^(\.{0,2}\/)+/, ''), entry]);
      }
      return archive;
    } catch (error) {
      throw unreadable(source.name, error);
    }
  }

  /** The size of the archive itself. */
  get size(): number {
    return this.#zip.fileSize;
  }

  /** The file at `path`, in any case. */
  find(path: string): Entry | undefined {
    return this.files.find(([own]) => own.toLowerCase() === path.toLowerCase())?.[1];
  }

  /** A file's bytes. yauzl checks that it has the size that it claims, but not its checksum. */
  async *read(entry: Entry): AsyncGenerator<Buffer> {
    const source = this.#source;
    if (!entry.canDecodeFileData()) {
      const problem = entry.isEncrypted() ? 'has a password' : 'is not packed with Deflate';
      throw new LookasideError('UNSUPPORTED', `${source.name} ${problem}. Unpack it first.`);
    }
    let read = 0;
    let checksum = 0;
    source.progress = () => ((source.size ?? 0) * read) / (entry.uncompressedSize || 1);
    try {
      const stream = await this.#zip.openReadStreamPromise(entry);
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
}

function unreadable(name: string, error: unknown): unknown {
  return systemCode(error) ? fromSystemError(error, `read ${name}`) : damaged(name, 'ZIP', error);
}
