import { setImmediate } from 'node:timers/promises';
import { isUint8Array } from 'node:util/types';
import { addon, finishStep, type Slot } from '../addon.js';
import { show } from '../arguments.js';
import { DUPLICATES, foldBits, RANGES } from '../dictionary/codes.js';
import { readRange } from '../dictionary/points.js';
import { LookasideError } from '../errors.js';
import { setOption, wordingOf } from '../remedies.js';
import type { ByteWriter } from '../values/byte-writer.js';
import { stringifyTagged } from '../values/tagged-json.js';
import type { ValueType } from '../values/value-type.js';
import { EntryBatch } from './entry-batch.js';
import { type BadRange, explainRange, nameKey } from './key-faults.js';
import { refusal } from './key-writer.js';
import type { BuildPlan, BuildResult } from './options.js';
import type { Staging } from './staging.js';
import { storeSynonyms } from './synonyms.js';

/** `Kind` of native/store/container.h. */
const KINDS = { hash: 1, fst: 2, sparkey: 3 } as const;
/** The policy beyond `DUPLICATES`, under which an identical repeat is an error too. */
const REFUSE_REPEATS = 4;

/** What a build can be told besides the user's options. */
export interface BuildHooks {
  /** What errors call a row number. Default: `row 12`. */
  describeRow?: (row: number) => string;
  /** Makes `duplicates: 'error'` refuse identical repeats too. */
  refuseRepeats?: boolean;
  /** The dictionary ends with this process, so the build need not wait for the disk. */
  temporary?: boolean;
  /** Hears of the start of the first range that has no end, and so runs over a later one. */
  onOverrun?: (start: unknown) => void;
}

/** The cause that the addon gives a `DUPLICATE_KEY`. */
interface Clash {
  key: Buffer;
  firstRow: number;
  secondRow: number;
}

/** One run of the native compiler. JavaScript packs a batch of entries while another thread sorts the last. */
export class Compilation {
  readonly #plan: BuildPlan;
  readonly #staging: Staging;
  readonly #hooks: BuildHooks;
  readonly #batch: EntryBatch;
  #slot: Slot | undefined;
  #count = 0;

  constructor(plan: BuildPlan, staging: Staging, hooks: BuildHooks) {
    this.#plan = plan;
    this.#staging = staging;
    this.#hooks = hooks;
    this.#batch = new EntryBatch(plan);
    const refuses = hooks.refuseRepeats && plan.duplicates === 'error';
    this.#slot = addon.createBuild({
      kind: KINDS[plan.kind],
      duplicates: refuses ? REFUSE_REPEATS : DUPLICATES.indexOf(plan.duplicates),
      fold: foldBits(plan.fold),
      ranges: plan.ranges === undefined ? 0 : RANGES.indexOf(plan.ranges) + 1,
      hashIndex: plan.hashIndex,
      suffixIndex: plan.suffixIndex,
      wordIndex: plan.wordIndex,
      link: plan.link,
      synonyms: storeSynonyms(plan.synonyms),
      compress: plan.compress,
      shards: plan.shards,
      memoryBytes: plan.memoryBytes,
      spillDirectory: plan.tmpDir,
      durable: !hooks.temporary,
    });
  }

  /** Whether `flush` must be awaited before the next entry. */
  get full(): boolean {
    return this.#batch.full || this.#slot === undefined;
  }

  /** Adds an entry. `row` is what errors about it report; by default its place, from 1. `to` ends a range. */
  add(key: unknown, value: unknown, weight: unknown = 0, row = this.#count + 1, to?: unknown): void {
    this.#count++;
    try {
      this.#batch.add(key, value, weight, row, to);
    } catch (error) {
      throw this.#at(row, error);
    }
  }

  /** `add` for a key that lies in `bytes`. `spans` has a start and an end for each part, then for a range's `to`. */
  addSpans(bytes: Uint8Array, spans: ArrayLike<number>, value: unknown, weight: number, row: number): void {
    this.#count++;
    try {
      this.#batch.addSpans(bytes, spans, value, weight, row);
    } catch (error) {
      throw this.#at(row, error);
    }
  }

  /** Adds entries as `EntryBatch.addPacked` does, with keys of this many `parts`, and returns how many they were. */
  addPacked(entries: Uint8Array, parts: number, example: unknown, rowsBefore: number): number {
    const before = this.#count;
    let row = 0;
    try {
      if (entries.length === 0) return 0;
      this.#batch.addPacked(entries, example, rowsBefore, (each) => {
        row = each;
        if (this.#count++ === before) this.#batch.keys.expectParts(parts);
      });
    } catch (error) {
      throw this.#at(row, error);
    }
    return this.#count - before;
  }

  /** What starts an object with the names of `model` in this build, if MessagePack can hold one. */
  shapeOf(model: object): Uint8Array | undefined {
    return this.#batch.encoder.shapeOf(model);
  }

  /** Appends a field of such an object, if MessagePack can hold it. */
  packField(value: unknown, out: ByteWriter): boolean {
    return this.#batch.encoder.packField(value, out);
  }

  /** The type of the values so far. Whoever packs entries shows it those that their example does not stand for. */
  get valueType(): ValueType {
    return this.#batch.type;
  }

  /** Says how many parts the keys have, which is then recorded even if none comes. */
  expectParts(count: number, row = this.#count + 1): void {
    try {
      this.#batch.keys.expectParts(count);
    } catch (error) {
      throw this.#at(row, error);
    }
  }

  /** Says which fields the values have, for a build to which none came. */
  expectFields(names: readonly string[]): void {
    this.#batch.listFields(names);
  }

  /** Adds an entry in any of the forms that `build` takes. */
  addEntry(entry: unknown): void {
    if (typeof entry === 'string') {
      this.add(entry, true);
    } else if (Array.isArray(entry) && entry.length === 2) {
      this.add(entry[0], entry[1]);
    } else if (typeof entry === 'object' && entry !== null && 'key' in entry) {
      const to = this.#plan.ranges && 'to' in entry ? entry.to : undefined;
      this.add(entry.key, 'value' in entry ? entry.value : true, 'weight' in entry ? entry.weight : 0, undefined, to);
    } else if (isUint8Array(entry)) {
      this.add(entry, true);
    } else {
      const clause = `${show(entry)} is no entry. Give a key, [key, value] or { key, value, weight }.`;
      throw this.#at(this.#count + 1, refusal(clause));
    }
  }

  /** Hands the batch to the compiler. Timers and aborts get their turn here, even if the source never waits. */
  async flush(): Promise<void> {
    await setImmediate();
    await this.#finishStep();
    addon.startAdding(this.#live(), this.#batch.out.written());
    this.#batch.out.clear();
    this.#plan.onProgress?.({ phase: 'read', done: this.#count });
  }

  /** Writes the staged files. */
  async finish(): Promise<BuildResult> {
    await this.flush();
    await this.#finishStep();
    const { metadata, onProgress } = this.#plan;
    const about = stringifyTagged({ ...this.#batch.fieldSummary, ...(metadata !== undefined && { metadata }) });
    addon.startWriting(
      this.#live(),
      this.#staging.folder,
      about,
      JSON.stringify(this.#batch.encoder.shapes),
      this.#batch.keys.parts || 1,
    );
    const report = (done: number): void => onProgress?.({ phase: 'write', done, total: this.#count });
    await this.#finishStep(report);
    report(this.#count);
    const { overrun, ...totals } = addon.buildTotals(this.#live());
    if (overrun !== '') this.#hooks.onOverrun?.(readRange([overrun, '']).key);
    return totals;
  }

  /** Stops whatever still runs, and frees the memory and the spills. */
  release(): void {
    if (this.#slot !== undefined) addon.release(this.#slot);
    this.#slot = undefined;
  }

  #live(): Slot {
    this.#plan.signal?.throwIfAborted();
    if (this.#slot === undefined) throw new LookasideError('CLOSED', 'The build has ended.');
    return this.#slot;
  }

  async #finishStep(report?: (done: number) => void): Promise<void> {
    try {
      await finishStep(() => this.#live(), report);
    } catch (error) {
      if (!(error instanceof LookasideError) || error === this.#plan.signal?.reason) throw error;
      if (error.code === 'DUPLICATE_KEY') throw this.#explain(error.cause as Clash);
      if (error.code === 'BAD_INPUT' && this.#plan.ranges && error.cause) {
        const range = error.cause as BadRange;
        throw this.#at(range.row, refusal(explainRange(range, this.#batch.keys.parts, this.#plan.ranges)));
      }
      throw new LookasideError(error.code, `Cannot build ${this.#plan.path}. ${wordingOf(error)}`);
    }
  }

  #describe(row: number): string {
    return this.#hooks.describeRow?.(row) ?? `row ${row}`;
  }

  #at(row: number, error: unknown): unknown {
    if (!(error instanceof LookasideError)) return error;
    return new LookasideError(
      error.code,
      `Cannot build ${this.#plan.path}: ${this.#describe(row)}: ${wordingOf(error)}`,
    );
  }

  #explain({ key, firstRow, secondRow }: Clash): unknown {
    const name = nameKey(key, this.#batch.keys.parts, this.#plan.ranges);
    // Under 'collect', the compiler refuses a repeat only when the list is full.
    if (this.#plan.duplicates === 'collect') {
      return this.#at(secondRow, new LookasideError('LIMIT', `the values of ${name} take more than 256 MiB together.`));
    }
    return new LookasideError(
      'DUPLICATE_KEY',
      `Cannot build ${this.#plan.path}: ${name} is in ${this.#describe(firstRow)} and again in ` +
        `${this.#describe(secondRow)}. ${setOption('duplicates', 'first', 'last', 'collect')}.`,
    );
  }
}
