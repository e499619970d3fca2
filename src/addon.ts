import { clearTimeout, setTimeout } from 'node:timers';
import { type ErrorCode, LookasideError } from './errors.js';
import { loadAddon } from './load-addon.js';
import type { ByteWriter } from './values/byte-writer.js';
import { expandOrExplain, useSnappy } from './values/codecs.js';
import type { Columns } from './values/columns.js';

/** Something native that this thread holds until `addon.release`, or until the thread ends. */
export type Slot = number;

/** What the headers of an open dictionary say. */
export interface Description {
  slot: Slot;
  format: string;
  version: number;
  kind: string;
  fold: number;
  duplicates: number;
  keyParts: number;
  ranges: number;
  hashIndex: boolean;
  wordIndex: boolean;
  link: boolean;
  compress: boolean;
  size: number;
  bytes: number;
  /** One for each shard. */
  ids: bigint[];
  /** The serial number of each file's mapping. */
  mappings: number[];
}

/** `BuildSettings` of native/compile/part_writer.h. */
export interface BuildSettings {
  kind: number;
  duplicates: number;
  fold: number;
  ranges: number;
  hashIndex: boolean | undefined;
  suffixIndex: boolean;
  wordIndex: boolean;
  link: boolean;
  synonyms: string;
  compress: boolean;
  shards: number;
  memoryBytes: number;
  spillDirectory: string;
  durable: boolean;
}

/** `JsonQuery` of native/json/fields.h. */
export interface JsonQuery {
  paths: string[];
  refused: string[];
  longestValue: number;
}

/** `JsonSplitter::Findings` of native/json/splitter.h. */
export interface JsonFindings {
  documents: number;
  found: boolean;
  isMap: boolean;
  others: string[];
  fault: number;
  step: string;
  faultAt: number;
  rest: string;
  heldBytes: number;
}

/** The searches, as native/binding/queries.cpp numbers them. */
export const Search = {
  Fuzzy: 0,
  Complete: 1,
  LongestPrefix: 2,
  Near: 3,
  Extract: 4,
  Similar: 5,
  CompleteWords: 6,
  /** It has a function of its own, `linkMany`. */
  Link: 7,
} as const;
/** One of the searches. */
export type Search = (typeof Search)[keyof typeof Search];

/** `maxEdits: 'auto'`, as the addon takes it. */
export const AUTO_EDITS = -1;

/** A buffer of rows; or `undefined`, if they are in `sharedRows`. */
export type RowsResult = ArrayBuffer | undefined;

type Key = string | Uint8Array;
type Bound = Uint8Array | undefined;

/** The functions of native/binding, which describes each. */
interface Addon {
  readonly registryId: number;
  setUp(
    makeError: (code: ErrorCode, message: string, cause: unknown) => Error,
    makeArray: unknown,
    rows: ArrayBuffer,
    expand: typeof expandOrExplain,
    allocate: typeof tryAllocate,
  ): void;
  /** While `flag[0]` is not 0, this thread's long searches throw `CLOSED`. Another thread sets it; nothing resets it. */
  setStopFlag(flag: Int32Array): void;
  release(slot: Slot): void;
  hasRoom(bytes: number): boolean;

  open(path: string, files: readonly string[] | readonly number[]): Description;
  about(dictionary: Slot, part: number): Buffer;
  shapes(dictionary: Slot, part: number): Buffer;
  synonyms(dictionary: Slot, part: number): Buffer;
  cachedBytes(dictionary: Slot): number | undefined;
  startVerify(dictionary: Slot): Slot;
  startWarm(dictionary: Slot): Slot;
  mappings(): { path: string; bytes: number; references: number }[];

  get(dictionary: Slot, ...parts: Key[]): string | true | undefined | null | ArrayBuffer;
  has(dictionary: Slot, ...parts: Key[]): boolean;
  findMany(dictionary: Slot, bytes: Uint8Array, spans: Uint32Array, count: number): RowsResult;
  findSome(dictionary: Slot, bytes: Uint8Array, spans: Uint32Array, count: number, room: number): RowsResult;
  searchMany(
    dictionary: Slot,
    bytes: Uint8Array,
    spans: Uint32Array,
    count: number,
    search: Search,
    maxEdits: number,
    limit: number,
    minScore: number,
    room: number,
  ): RowsResult;
  search(
    dictionary: Slot,
    search: Search,
    text: Key,
    maxEdits: number,
    limit: number,
    prefix: number,
    mode: number,
  ): RowsResult;
  linkMany(
    dictionary: Slot,
    bytes: Uint8Array,
    spans: Uint32Array,
    count: number,
    weights: Float64Array,
    limit: number,
    room: number,
  ): RowsResult;
  linkFeatures(
    dictionary: Slot,
    bytes: Uint8Array,
    spans: Uint32Array,
    count: number,
    weights: Float64Array,
  ): ArrayBuffer;
  list(dictionary: Slot, wanted: number, prefix: Bound, gte: Bound, lt: Bound, resume: Bound): RowsResult;
  materialise(rows: Uint8Array | undefined, first: number, count: number, withKeys: boolean): unknown[];
  foldText(text: string, fold: number): string;
  shardOf(key: Key, fold: number, shards: number): number;

  scanCsv(start: number, line: number, dialect: object, rows: Int32Array, into: Columns, stops: Uint32Array): number;
  afterLastRow(text: Uint8Array, dialect: object): number;
  gather(plan: object, rows: Int32Array, into: Columns, room: number): number;
  printRows(layout: object, records: Uint32Array, first: number, out: ByteWriter, room: number): [number, number];
  packEntries(
    layout: object,
    rows: Uint32Array,
    weights: Float64Array,
    numbers: Float64Array,
    first: number,
    out: ByteWriter,
  ): number;

  compressSnappy(bytes: Uint8Array, out: ByteWriter): void;
  expandSnappy(block: Uint8Array, out: Uint8Array): void;
  expandLz4(block: Uint8Array, out: Uint8Array): void;
  decodeRuns(runs: Uint8Array, bits: number, limit: number, out: Uint8Array | Uint32Array): number;
  encodeRuns(numbers: Uint8Array | Uint32Array, bits: number, out: ByteWriter): void;
  decodeToPlain(encoding: number, bytes: Uint8Array, width: number, count: number, out: ByteWriter): void;
  findOffsets(plain: Uint8Array, offsets: Uint32Array): { longest: number; allUtf8: boolean };
  findDistinct(plain: Uint8Array, width: number, needed: boolean, indexes: Uint32Array, out: ByteWriter): number;
  findBounds(plain: Uint8Array, order: number): ArrayBuffer[] | undefined;
  loadCells(type: number, reader: object, out: Columns, first: number, end: number): number;
  storeCells(
    type: number,
    leaf: object,
    cells: Columns,
    column: number,
    rows: Int32Array | Uint32Array,
    levels: Uint8Array,
    out: ByteWriter,
  ): [entries: number, values: number];

  readJson(text: Uint8Array, start: number, framing: number, levels: number, tape: Int32Array): number;
  pickJson(query: JsonQuery, columns: Columns, lines: Uint32Array, cursor: Uint32Array): number;
  createJsonSplitter(path: string | undefined, alone: boolean): object;
  splitJson(splitter: object, piece: Uint8Array, isLast: boolean, lines: ByteWriter): JsonFindings;

  whenEnded(work: Slot, callback: () => void): void;
  poll(work: Slot): number | undefined;

  createBuild(settings: BuildSettings): Slot;
  startAdding(build: Slot, batch: Uint8Array): void;
  startWriting(build: Slot, directory: string, about: string, shapes: string, keyParts: number): void;
  buildTotals(build: Slot): { size: number; bytes: number; overrun: string };
  tryLock(path: string): Slot | 'busy' | 'unsupported';

  createSort(memoryBytes: number, directory: string): Slot;
  startSorting(sort: Slot, records: Uint8Array): void;
  startReading(sort: Slot): void;
  sortedBatch(sort: Slot): Buffer;
}

/** The native addon. This is the only file that loads it. */
export const addon = loadAddon() as Addon;

/** Where this thread's results land when they fit. The next query overwrites them. */
export const sharedRows = new ArrayBuffer(1 << 20);

addon.setUp(
  (code, message, cause) => new LookasideError(code, message, cause === undefined ? undefined : { cause }),
  (...items: unknown[]) => items,
  sharedRows,
  expandOrExplain,
  tryAllocate,
);
useSnappy(addon.expandSnappy);

/** A buffer, or `undefined` if there is no memory for it. Node-API's own way to make one would end the process. */
export function tryAllocate(bytes: number): ArrayBuffer | undefined {
  try {
    return new ArrayBuffer(bytes);
  } catch {
    return undefined;
  }
}

/** How often long work reports its progress, and how soon it sees an abort. */
const POLL_MILLISECONDS = 50;

/**
 * Waits for the step that some native work is running, and throws what it threw. `work` is asked for the slot some
 * twenty times a second, and must throw once that is released, since its number may be in use again.
 */
export async function finishStep(work: () => Slot, report?: (done: number) => void): Promise<void> {
  let wake: (() => void) | undefined;
  for (let done = addon.poll(work()); done !== undefined; done = addon.poll(work())) {
    report?.(done);
    if (wake === undefined) addon.whenEnded(work(), () => wake?.());
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, POLL_MILLISECONDS);
      wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
