import type { NotationOptions } from '../types.js';
import type { TableOptions } from './csv/layout.js';
import type { Table } from './csv/open-table.js';
import type { JsonOptions, JsonRecords } from './json/open-json.js';
import type { ParquetRecords } from './parquet/open-parquet.js';
import type { Partition } from './partitions.js';
import type { Position } from './position.js';
import type { Text } from './text/encoding.js';
import type { Source, SourceOptions } from './text/source.js';
import type { SheetOptions } from './workbook/options.js';

/** A file to be read. */
export interface InputFile {
  path: string;
  /** Known for a regular file only. */
  size?: number;
  /** The columns that its path holds in place of the file. */
  partitions?: Partition[];
}

/** How to read a file. Whatever is left out is detected. */
export interface InputOptions extends SourceOptions, SheetOptions, TableOptions, JsonOptions, NotationOptions {
  encoding?: string;
  /** By default only spaces that nothing vouches for are dropped: those outside quotes. */
  trim?: boolean;
  /** Whether to go on past extra cells, and past records that lack the key's field. */
  ragged?: boolean;
}

interface Opened {
  source: Pick<Source, 'size' | 'progress' | 'bytes' | 'contentName' | 'isSheet' | 'explain' | 'close'>;
  position: Position;
}

/** CSV, TSV, a sheet or plain lines, as UTF-8. */
export interface TableInput extends Opened, Table {
  kind: 'table';
  text: Pick<Text, 'wantsMark'>;
}

/** JSON in any arrangement, as JSON Lines. */
export interface JsonInput extends Opened, JsonRecords {
  kind: 'json';
}

/** A Parquet file. */
export interface ParquetInput extends Opened, ParquetRecords {
  kind: 'parquet';
}

/** An open file of records. */
export type Input = TableInput | JsonInput | ParquetInput;
