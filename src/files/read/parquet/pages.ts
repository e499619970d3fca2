import * as zlib from 'node:zlib';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { addon } from '../../../addon.js';
import { expandZstd } from '../../../values/zstd.js';
import { asBuffer } from '../text/bytes.js';
import { ChecksumFault, type ChunkPlace, type OpenFile, readBytes } from './file.js';

/** Numbered as in parquet.thrift. */
export const PageType = { Data: 0, Index: 1, Dictionary: 2, DataV2: 3 } as const;
/** Likewise. The addon knows the others. */
export const Encoding = { Plain: 0, PlainDictionary: 2, Rle: 3, RleDictionary: 8, Alp: 10 } as const;

/** The least that is read at a time. It holds nearly any header, and many small pages. */
const WINDOW_BYTES = 16 * 1024;
/** No codec but those that check the size themselves makes more than this of a byte. */
const BEST_LZ_RATIO = 255;

/** What is said of a page before its bytes. */
export interface PageHeader {
  type: number;
  /** Its values and nulls. */
  count: number;
  encoding: number;
  /** Where its bytes lie, and how many they expand to. */
  start: number;
  end: number;
  size: number;
  crc: number | undefined;
  /** In version 2 the levels come first, and are never compressed. */
  v2: { repetitionBytes: number; definitionBytes: number; isCompressed: boolean } | undefined;
  /** Whether version 1 has its levels in the encoding that it has long ceased to allow. */
  hasPackedLevels: boolean;
}

/** The pages of one column chunk, front to back. Only those that are asked for are read. */
export class Pages {
  readonly #file: OpenFile;
  readonly #place: ChunkPlace;
  #next: number;
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;

  constructor(file: OpenFile, place: ChunkPlace) {
    this.#file = file;
    this.#place = place;
    this.#next = place.start;
  }

  nextHeader(): PageHeader {
    const [header, start] = this.#readThrift();
    const { field_1: type, field_2: size, field_3: length, field_4: crc, field_5: v1, field_7: dictionary } = header;
    const v2 = type === PageType.DataV2 ? header.field_8 : undefined;
    const about = (type === PageType.Dictionary ? dictionary : (v2 ?? v1)) ?? { field_1: 0 };
    const [definitionBytes, repetitionBytes] = v2 ? [v2.field_5, v2.field_6] : [0, 0];
    const sizes = [size, about.field_1, definitionBytes, repetitionBytes, length - definitionBytes - repetitionBytes];
    if (!sizes.every((each) => Number.isInteger(each) && each >= 0)) throw new Error('a page has no size');
    this.#next = start + length;
    if (this.#next > this.#place.end) throw new Error('a page runs past the end of its column');
    return {
      type,
      count: about.field_1,
      size,
      crc,
      start,
      end: this.#next,
      encoding: v2 ? v2.field_4 : about.field_2,
      v2: v2 && { repetitionBytes, definitionBytes, isCompressed: v2.field_7 !== false },
      hasPackedLevels: !v2 && about.field_3 !== Encoding.Rle,
    };
  }

  /** A page's bytes as they lie. */
  read({ start, end, crc }: PageHeader): Buffer {
    const bytes = this.#bytes(start, end);
    if (crc !== undefined && zlib.crc32(bytes) !== crc >>> 0) throw new ChecksumFault();
    return bytes;
  }

  /** Goes through all the headers, and reads the pages that have a checksum. */
  check(): void {
    for (let left = this.#place.count; left > 0; ) {
      const header = this.nextHeader();
      if (header.crc !== undefined) this.read(header);
      if (header.type !== PageType.Dictionary) left -= header.count;
    }
  }

  expand(block: Buffer, size: number): Buffer {
    // A page with no values may have no bytes, which no codec would take.
    const bytes = size === 0 ? block.subarray(0, 0) : expand(this.#place.codec, block, size);
    if (bytes.length !== size) throw new Error('a page is not of the size that it says');
    return asBuffer(bytes);
  }

  /** Nothing says how long a header is, so one that does not end is tried again with more. */
  #readThrift(): [ReturnType<typeof deserializeTCompactProtocol>, end: number] {
    for (let length = 256; ; length *= 16) {
      const end = Math.min(this.#next + length, this.#place.end);
      const reader = readerOf(this.#bytes(this.#next, end));
      try {
        return [deserializeTCompactProtocol(reader), this.#next + reader.offset];
      } catch (error) {
        if (end === this.#place.end) throw reader.view.byteLength > 0 ? error : new Error('it has too few pages');
      }
    }
  }

  #bytes(start: number, end: number): Buffer {
    if (!(start >= this.#windowStart && end <= this.#windowStart + this.#window.length)) {
      this.#window = readBytes(this.#file, start, Math.max(end, Math.min(start + WINDOW_BYTES, this.#place.end)));
      this.#windowStart = start;
    }
    return this.#window.subarray(start - this.#windowStart, end - this.#windowStart);
  }
}

/** Some bytes, as hyparquet's functions read them. */
export function readerOf(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

function expand(codec: ChunkPlace['codec'], block: Buffer, size: number): Uint8Array {
  if (codec === 'UNCOMPRESSED') return block;
  if (codec === 'ZSTD') return expandZstd(block, size);
  if (codec === 'GZIP') return zlib.gunzipSync(block, { maxOutputLength: size });
  if (codec === 'BROTLI') return zlib.brotliDecompressSync(block, { maxOutputLength: size });
  if (!/^(SNAPPY|LZ4)/.test(codec)) throw new Error(`its codec is ${codec ?? 'unknown'}`);
  if (size > BEST_LZ_RATIO * block.length) throw new Error('a page is not of the size that it says');
  const bytes = Buffer.allocUnsafe(size);
  if (codec === 'SNAPPY') addon.expandSnappy(block, bytes);
  else if (codec === 'LZ4_RAW' || !expandHadoopLz4(block, bytes)) addon.expandLz4(block, bytes);
  return bytes;
}

/** Hadoop puts both sizes before each block of LZ4. Other writers mean one bare block by the same codec. */
function expandHadoopLz4(frames: Buffer, bytes: Buffer): boolean {
  let [at, done] = [0, 0];
  try {
    while (at < frames.length) {
      const [size, length] = [frames.readUInt32BE(at), frames.readUInt32BE(at + 4)];
      addon.expandLz4(frames.subarray(at + 8, at + 8 + length), bytes.subarray(done, done + size));
      at += 8 + length;
      done += size;
    }
  } catch {
    return false;
  }
  return at === frames.length && done === bytes.length;
}
