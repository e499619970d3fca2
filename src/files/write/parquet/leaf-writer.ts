import { ByteWriter as ThriftBytes } from 'hyparquet-writer/src/bytewriter.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { addon } from '../../../addon.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import type { CellType, Columns } from '../../../values/columns.js';
import { Encoding, PageType } from '../../read/parquet/pages.js';
import type { PlainValues } from '../../read/parquet/plain-values.js';
import { bitsFor, type Leaf } from '../../read/parquet/schema.js';

/** A page ends with the first batch that takes it beyond this. */
const PAGE_BYTES = 1024 * 1024;

/** Fewer entries get no dictionary, so that their pages can share a row group with the next. */
const MANY_ENTRIES = 2048;

/** `SortOrder` of native/parquet/plain.h, for the types that have bounds. */
const SORT_ORDERS: Partial<Record<string, number>> = { BYTE_ARRAY: 0, INT64: 1, DOUBLE: 2 };

/** Where a page is put together. */
const page = new ByteWriter(PAGE_BYTES);
const compressed = new ByteWriter(PAGE_BYTES);

/** What a footer needs to know of some pages of one leaf. */
export interface EncodedLeaf {
  /** The bytes of the dictionary's page, if there is one, and of the others after it. */
  dictionaryBytes: number;
  dataBytes: number;
  /** The same before compression. */
  plainDictionaryBytes: number;
  plainDataBytes: number;
  entries: number;
  nulls: number;
  /** The least value and the greatest, as they are stored; none if there is no value or they have no order. */
  bounds: Uint8Array[] | undefined;
}

/** How far each part of a leaf had been written. */
interface Mark {
  entries: number;
  values: number;
  bytes: number;
}

/** Gathers the entries of one leaf, as `LeafReader` describes them, and makes their pages. */
export class LeafWriter {
  /** A byte for each entry. Outside lists there are no `repetitions`. */
  readonly definitions = new ByteWriter(64);
  readonly repetitions = new ByteWriter(0);
  /** The values, as in `PlainValues`, and how many they are. */
  readonly plain = new ByteWriter(64);
  count = 0;
  #marks: Mark[] = [{ entries: 0, values: 0, bytes: 0 }];

  constructor(readonly leaf: Leaf) {}

  /** The bytes that it holds. */
  get size(): number {
    return this.definitions.length + this.repetitions.length + this.plain.length;
  }

  /** Before any entry: makes `categories` the start of the dictionary, whether or not they come. */
  keepDictionary(categories: PlainValues): void {
    this.plain.writeBytes(categories.bytes, 0, categories.offset(categories.count));
    this.count = categories.count;
    this.#marks = [this.#mark()];
  }

  addLevels(definition: number, repetition: number): void {
    this.definitions.writeByte(definition);
    if (this.leaf.maxRepetition > 0) this.repetitions.writeByte(repetition);
  }

  /** Takes cells as `storeCells` of native/parquet/cells.h does, and returns how many. */
  addCells(type: CellType, columns: Columns, column: number, rows: Int32Array | Uint32Array): number {
    const { leaf, definitions, plain } = this;
    definitions.reserve(rows.length);
    const levels = definitions.bytes.subarray(definitions.length);
    const [entries, values] = addon.storeCells(type, leaf, columns, column, rows, levels, plain);
    definitions.length += entries;
    this.count += values;
    return entries;
  }

  /** Says that a row has just ended, and so a page may. */
  mayEndPage(): void {
    const { entries, bytes } = this.#marks[this.#marks.length - 1];
    if (this.definitions.length - entries + this.plain.length - bytes >= PAGE_BYTES) this.#marks.push(this.#mark());
  }

  /** Appends the pages to `out`, and starts again. */
  encode(out: ByteWriter, withBounds: boolean): EncodedLeaf {
    const marks = [...this.#marks, this.#mark()];
    const start = out.length;
    const { type = '' } = this.leaf.element;
    const dictionary = this.#dictionary();
    const about = { field_7: { field_1: dictionary?.count, field_2: Encoding.Plain } };
    const plainDictionaryBytes = dictionary ? putPage(PageType.Dictionary, about, dictionary.plain, out) : 0;
    const dictionaryBytes = out.length - start;
    let plainDataBytes = 0;
    for (let at = 1; at < marks.length; at++)
      plainDataBytes += this.#putData(marks[at - 1], marks[at], dictionary, out);
    const order = withBounds ? SORT_ORDERS[type] : undefined;
    const bounds = order === undefined ? undefined : addon.findBounds(dictionary?.plain ?? this.plain.written(), order);
    const entries = this.definitions.length;
    const nulls = entries - (this.count - marks[0].values);
    this.clear();
    return {
      dictionaryBytes,
      dataBytes: out.length - start - dictionaryBytes,
      entries,
      nulls,
      plainDictionaryBytes,
      plainDataBytes,
      bounds: bounds?.map(shortened),
    };
  }

  /** The room is kept, since the next rows will need as much. */
  clear(): void {
    this.definitions.length = this.repetitions.length = this.plain.length = this.count = 0;
    this.#marks = [this.#mark()];
  }

  #mark(): Mark {
    return { entries: this.definitions.length, values: this.count, bytes: this.plain.length };
  }

  #dictionary(): Dictionary | undefined {
    const isKept = this.#marks[0].values > 0;
    if (this.leaf.element.type === 'BOOLEAN' || (!isKept && this.definitions.length < MANY_ENTRIES)) return undefined;
    const indexes = new Uint32Array(this.count);
    const plain = new ByteWriter(0);
    const count = addon.findDistinct(this.plain.written(), this.leaf.width, isKept, indexes, plain);
    return count > 0 ? { count, plain: plain.written(), indexes } : undefined;
  }

  #putData(from: Mark, to: Mark, dictionary: Dictionary | undefined, out: ByteWriter): number {
    if (from.entries === to.entries) return 0;
    const putLevels = ({ bytes }: ByteWriter, most: number) => {
      if (most === 0) return;
      const head = page.skip(4);
      addon.encodeRuns(bytes.subarray(from.entries, to.entries), bitsFor(most), page);
      page.view.setUint32(head, page.length - head - 4, true);
    };
    page.clear();
    putLevels(this.repetitions, this.leaf.maxRepetition);
    putLevels(this.definitions, this.leaf.maxDefinition);
    const plain = this.plain.bytes.subarray(from.bytes, to.bytes);
    if (dictionary) {
      page.writeByte(bitsFor(dictionary.count - 1));
      addon.encodeRuns(dictionary.indexes.subarray(from.values, to.values), bitsFor(dictionary.count - 1), page);
    } else {
      page.writeBytes(this.leaf.element.type === 'BOOLEAN' ? packBits(plain) : plain);
    }
    const encoding = dictionary ? Encoding.RleDictionary : Encoding.Plain;
    const about = {
      field_1: to.entries - from.entries,
      field_2: encoding,
      field_3: Encoding.Rle,
      field_4: Encoding.Rle,
    };
    return putPage(PageType.Data, { field_5: about }, page.written(), out);
  }
}

interface Dictionary {
  count: number;
  plain: Buffer;
  indexes: Uint32Array;
}

/** Appends a `PageHeader` of parquet.thrift and then the page. Returns the size of both before compression. */
function putPage(type: number, about: object, bytes: Uint8Array, out: ByteWriter): number {
  compressed.clear();
  addon.compressSnappy(bytes, compressed);
  const header = new ThriftBytes(64);
  serializeTCompactProtocol(header, { field_1: type, field_2: bytes.length, field_3: compressed.length, ...about });
  out.writeBytes(header.getBytes());
  out.writeBytes(compressed.written());
  return header.offset + bytes.length;
}

/** The footer cuts a bound shorter still and rounds it up, which fails only if it starts with the greatest bytes. */
function shortened(bound: ArrayBuffer): Uint8Array {
  const bytes = new Uint8Array(bound);
  return bytes[0] >= 0xf4 ? bytes : bytes.slice(0, 256);
}

function packBits(booleans: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(booleans.length / 8));
  for (let at = 0; at < booleans.length; at++) bits[at >>> 3] |= booleans[at] << (at & 7);
  return bits;
}
