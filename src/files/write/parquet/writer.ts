import type { ColumnChunk, ColumnMetaData, FileMetaData, RowGroup, SchemaElement } from 'hyparquet';
import { ByteWriter as ThriftBytes } from 'hyparquet-writer/src/bytewriter.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import { type ChunkPlace, checkPlace, type OpenFile, placeOf, readBytes, unreadable } from '../../read/parquet/file.js';
import { Pages } from '../../read/parquet/pages.js';
import { type Leaf, schemaTree } from '../../read/parquet/schema.js';
import { asBuffer } from '../../read/text/bytes.js';
import { chunkMetadata, movedMetadata, writable } from './chunk-metadata.js';
import { type Field, schemaOf } from './column-types.js';
import { extendedMetadata } from './extended-metadata.js';
import { type LeafPages, readPieces } from './pieces.js';

const MAGIC = Buffer.from('PAR1');

/** Small pieces are joined into a row group until it has one of these. */
const GROUP_ROWS = 100_000;
const GROUP_BYTES = 8 * 1024 * 1024;

/** How much is written, or copied, at a time. */
const WRITE_BYTES = 1024 * 1024;

/** It brings all of another hyparquet with it, so it loads with the first piece, when the workers have work. */
const loadFooterWriter = () => import('hyparquet-writer/src/metadata.js');

/** Writes a Parquet file front to back: first the columns of a `base` file, if there is one, and then those `added`. */
export class ParquetWriter {
  readonly #write: (bytes: Uint8Array) => Promise<void>;
  readonly #base: FileMetaData | undefined;
  readonly #added: Field[];
  readonly #leaves: Leaf[];
  readonly #groups: RowGroup[] = [];
  readonly #out = new ByteWriter(WRITE_BYTES);
  #offset = MAGIC.length;
  /** The pieces that wait for more to join them. */
  #held: { rows: number; bytes: number; pieces: LeafPages[][] } | undefined;

  constructor(write: (bytes: Uint8Array) => Promise<void>, base: FileMetaData | undefined, added: Field[]) {
    this.#write = write;
    this.#base = base;
    this.#added = added;
    this.#leaves = schemaTree(this.#schema(added)).leaves;
    this.#out.writeBytes(MAGIC);
  }

  /** Takes whole pieces. */
  async write(bytes: Uint8Array): Promise<void> {
    if (this.#offset === MAGIC.length) await loadFooterWriter();
    for (const { rows, leaves, copies } of readPieces(asBuffer(bytes))) {
      const size = leaves.reduce((sum, leaf) => sum + leaf.dataBytes, 0);
      const isWhole = copies !== undefined || rows >= GROUP_ROWS || size >= GROUP_BYTES;
      // A column chunk has one dictionary.
      const joins = this.#held?.pieces[0].every(({ dictionary }, leaf) => leaves[leaf]?.dictionary.equals(dictionary));
      if (isWhole || !joins) await this.#release();
      if (isWhole) {
        await this.#putGroup(rows, [leaves], copies && (await this.#copyGroup(copies.file, copies.chunks)));
        continue;
      }
      this.#held ??= { rows: 0, bytes: 0, pieces: [] };
      const held = this.#held;
      held.pieces.push(
        leaves.map((leaf) => ({ ...leaf, dictionary: Buffer.from(leaf.dictionary), data: Buffer.from(leaf.data) })),
      );
      held.rows += rows;
      held.bytes += size;
      if (held.rows >= GROUP_ROWS || held.bytes >= GROUP_BYTES) await this.#release();
    }
  }

  /** Writes the footer. It leaves out those of the `spare` columns, which are of text, that have only empty cells. */
  async finish(spare: readonly string[]): Promise<void> {
    await this.#release();
    const unused = new Set(spare);
    const nameOf = ({ meta_data: meta }: ColumnChunk) => meta?.path_in_schema[0] ?? '';
    for (const chunk of this.#groups.flatMap(({ columns }) => columns)) {
      if ((chunk.meta_data?.statistics?.max_value as Uint8Array | undefined)?.length) unused.delete(nameOf(chunk));
    }
    const added = this.#added.filter(([name]) => !unused.has(name));
    const metadata: FileMetaData = {
      version: 2,
      created_by: 'lookaside version 1',
      metadata_length: 0,
      schema: this.#schema(added),
      num_rows: this.#groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.#groups.map((group) => ({
        ...group,
        columns: group.columns.filter((chunk) => !unused.has(nameOf(chunk))),
      })),
      key_value_metadata: await extendedMetadata(this.#base?.key_value_metadata ?? [], added),
    };
    const { writeMetadata } = await loadFooterWriter();
    const footer = new ThriftBytes();
    writeMetadata(footer, metadata as Parameters<typeof writeMetadata>[1]);
    await this.#write(Buffer.concat([this.#out.written(), footer.getBytes(), MAGIC]));
  }

  #schema(added: Field[]): SchemaElement[] {
    const [root, ...own] = this.#base?.schema ?? schemaOf([]);
    return [
      { ...root, num_children: (root.num_children ?? 0) + added.length },
      ...own.map(writable),
      ...schemaOf(added).slice(1),
    ];
  }

  async #release(): Promise<void> {
    const held = this.#held;
    this.#held = undefined;
    if (held) await this.#putGroup(held.rows, held.pieces);
  }

  /** Writes the leaves of a row group after those that have been `copied`. */
  async #putGroup(rows: number, pieces: LeafPages[][], copied: ColumnMetaData[] = []): Promise<void> {
    const chunks = [...copied];
    for (const [at, leaf] of this.#leaves.slice(copied.length).entries()) {
      const parts = pieces.map((piece) => piece[at]);
      chunks.push(chunkMetadata(leaf, parts, this.#offset));
      for (const bytes of [parts[0].dictionary, ...parts.map(({ data }) => data)]) await this.#put(bytes);
    }
    this.#groups.push({
      columns: chunks.map((meta) => ({
        file_offset: meta.dictionary_page_offset ?? meta.data_page_offset,
        meta_data: meta,
      })),
      total_byte_size: chunks.reduce((sum, meta) => sum + meta.total_uncompressed_size, 0n),
      num_rows: BigInt(rows),
    });
  }

  /** Copies the pages of an input's row group as they lie. */
  async #copyGroup(file: OpenFile, chunks: ColumnChunk[]): Promise<ColumnMetaData[]> {
    const copied: ColumnMetaData[] = [];
    for (const [leaf, chunk] of chunks.entries()) {
      const { path } = this.#leaves[leaf];
      const place = checkPlace(file, path[0], placeOf(chunk));
      copied.push(movedMetadata(chunk.meta_data as ColumnMetaData, path, place.start, this.#offset));
      for (const bytes of checkedBytes(file, path[0], place)) await this.#put(bytes);
    }
    return copied;
  }

  async #put(bytes: Uint8Array): Promise<void> {
    const out = this.#out;
    this.#offset += bytes.length;
    if (out.length + bytes.length > WRITE_BYTES) {
      await this.#write(out.written());
      out.clear();
    }
    if (bytes.length >= WRITE_BYTES) await this.#write(bytes);
    else out.writeBytes(bytes);
  }
}

/** The bytes of a chunk, a part at a time, once its pages have passed their checksums. */
function* checkedBytes(file: OpenFile, column: string, place: ChunkPlace): Generator<Buffer> {
  try {
    new Pages(file, place).check();
    for (let at = place.start; at < place.end; at += WRITE_BYTES)
      yield readBytes(file, at, Math.min(at + WRITE_BYTES, place.end));
  } catch (error) {
    throw unreadable(file.name, column, error);
  }
}
