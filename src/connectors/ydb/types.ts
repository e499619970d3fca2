/** How a table is stored. */
export type Store = 'row' | 'column';

/** Options of `readTable`. */
export interface ReadTableOptions {
  /** The columns to read. Default: all of them. */
  columns?: readonly string[];
  /** How many partitions are read at once. Default: 4. */
  parallelism?: number;
}

/** Options of `writeTable`. */
export interface WriteTableOptions {
  /** The key of a new table; an existing one must have the same. Default: a generated column, `_lookaside_key`. */
  primaryKey?: string | readonly string[];
  /** Whether a missing table is created, with types inferred from the first 1,000 rows. Default: `true`. */
  autocreate?: boolean;
  /** How a new table is stored. Default: `'row'`. */
  store?: Store;
  /** Rows per bulk upsert, fewer where they are large. Default: 1,000. */
  batchSize?: number;
}

/** A table, as `listTables` describes it. */
export interface TableInfo {
  /** Its name in its directory. */
  name: string;
  /** Its full path, starting with the database. */
  path: string;
  /** How it is stored. */
  store: Store;
  /** The names of its key columns, in order. */
  primaryKey: string[];
  /** Its columns. `type` is as in YQL: `'Utf8'`, `'Decimal(22,9)'`. */
  columns: { name: string; type: string; nullable: boolean }[];
}
