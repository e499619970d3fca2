import {
  type ColumnChunk,
  type FileMetaData,
  parquetSchema,
  type RowGroup,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { picked } from './column-chunks.js';
import { extendedMetadata } from './extended-metadata.js';
import { type ParquetFile, unreadable } from './file.js';
import { copied, type Pages, startOf } from './pages.js';
import type { Shape } from './shape.js';

const MAGIC = Buffer.from('PAR1');

/** Rows of a row group of another file, whose columns are carried over. They ascend, and may repeat. */
export interface OwnRows {
  file: ParquetFile;
  group: RowGroup;
  rows: Uint32Array;
}

/** Writes a Parquet file front to back: first the columns of a `base` file, if there is one, and then those `added`. */
export class ParquetWriter {
  readonly #write: (bytes: Uint8Array) => Promise<void>;
  readonly #base: FileMetaData | undefined;
  readonly #added: Map<string, Shape>;
  readonly #schema: SchemaElement[];
  /** The path from the root to each leaf of the base's columns. */
  readonly #ownPaths: SchemaTree[][];
  readonly #groups: RowGroup[] = [];
  #offset = 0n;

  constructor(write: (bytes: Uint8Array) => Promise<void>, base: FileMetaData | undefined, added: Map<string, Shape>) {
    const [root, ...own] = base?.schema ?? [{ name: 'schema', num_children: 0 }];
    this.#write = write;
    this.#base = base;
    this.#added = added;
    this.#schema = [
      { ...root, num_children: (root.num_children ?? 0) + added.size },
      ...own.map(writable),
      ...schemaOf(added).slice(1),
    ];
    const tree = parquetSchema({ schema: this.#schema });
    this.#ownPaths = tree.children.slice(0, root.num_children).flatMap((column) => pathsTo([tree, column]));
  }

  /** Adds a row group of `count` rows, with the leaves of the `added` columns. */
  async addGroup(count: number, added: Pages[], own?: OwnRows): Promise<void> {
    const columns: ColumnChunk[] = [];
    for (const [leaf, path] of this.#ownPaths.entries()) {
      if (own) columns.push(await this.#put(await carried(own, leaf, path)));
    }
    for (const pages of added) columns.push(await this.#put(pages));
    const total_byte_size = columns.reduce(
      (sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n),
      0n,
    );
    this.#groups.push({ columns, total_byte_size, num_rows: BigInt(count) });
  }

  /** Writes the index. */
  async finish(): Promise<void> {
    await this.#begin();
    const footer = new ByteWriter();
    const metadata: FileMetaData = {
      version: 2,
      created_by: 'lookaside version 1',
      schema: this.#schema,
      num_rows: this.#groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.#groups,
      key_value_metadata: extendedMetadata(this.#base?.key_value_metadata, this.#added),
      metadata_length: 0,
    };
    writeMetadata(footer, metadata as Parameters<typeof writeMetadata>[1]);
    await this.#write(Buffer.concat([footer.getBytes(), MAGIC]));
  }

  async #begin(): Promise<void> {
    if (this.#offset > 0n) return;
    this.#offset = BigInt(MAGIC.length);
    await this.#write(MAGIC);
  }

  async #put({ bytes, meta }: Pages): Promise<ColumnChunk> {
    await this.#begin();
    const start = this.#offset;
    const dictionaryBytes = meta.data_page_offset - startOf(meta);
    await this.#write(bytes);
    this.#offset += BigInt(bytes.length);
    const offsets = {
      dictionary_page_offset: dictionaryBytes > 0n ? start : undefined,
      data_page_offset: start + dictionaryBytes,
    };
    return { file_offset: start, meta_data: { ...meta, ...offsets } };
  }
}

/** The schema of a file with just these columns. */
export function schemaOf(columns: Map<string, Shape>): SchemaElement[] {
  const elements = [...columns].flatMap(([name, shape]) => shape.elements(name));
  return [{ name: 'schema', num_children: columns.size }, ...elements];
}

/** One leaf of some rows. Where they are the whole group, as they mostly are, its pages are not even unpacked. */
async function carried({ file, group, rows }: OwnRows, leaf: number, path: SchemaTree[]): Promise<Pages> {
  try {
    const pages = await copied(file, group.columns[leaf]);
    const whole = rows.length === Number(group.num_rows) && rows.every((row, index) => row === index);
    // The writer has no number for this encoding.
    return whole && !pages.meta.encodings.includes('ALP') ? pages : picked(pages, path, [...rows]);
  } catch (error) {
    throw unreadable(file.name, path[1].element.name, error);
  }
}

function pathsTo(path: SchemaTree[]): SchemaTree[][] {
  const { children } = path[path.length - 1];
  return children.length === 0 ? [path] : children.flatMap((child) => pathsTo([...path, child]));
}

/** hyparquet-writer gives the width of an integer a type that other readers refuse. The older label says the same. */
function writable(element: SchemaElement): SchemaElement {
  const { logical_type: logical } = element;
  if (logical?.type !== 'INTEGER') return element;
  const converted = `${logical.isSigned ? '' : 'U'}INT_${logical.bitWidth}` as SchemaElement['converted_type'];
  return { ...element, converted_type: converted, logical_type: undefined };
}
