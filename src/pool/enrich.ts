import { show } from '../arguments.js';
import { KeyPacker } from '../dictionary/packed-keys.js';
import { Rows } from '../dictionary/rows.js';
import type { BatchHandler, BatchResult } from '../executor/ordered-batches.js';
import { fitLookup } from '../lookup/check.js';
import { MODES } from '../lookup/modes.js';
import { ObjectBatch } from '../lookup/objects.js';
import { find } from '../lookup/search.js';
import { forCode } from '../remedies.js';
import type { DictionaryExecutor } from './dictionary-executor.js';
import type { PoolLookup } from './lookups.js';
import type { Snapshot } from './snapshot.js';

/** Exact lookups that take less than this have hardly waited for a disk, and cost less than sending them away. */
const CACHED_MILLISECONDS = { batch: 0.05, key: 0.002 };

/** A stream may never end, so a field that none of this many records has had is reported then. */
const PATIENCE_RECORDS = 10_000;

/** For each pool, the warnings that it has given. A server may call `enrich` for every request. */
const warnings = new WeakMap<DictionaryExecutor, Set<string>>();

/**
 * The work of `enrich`. Cloning a record for another thread costs ten lookups, so records stay here: only their packed
 * keys go to a worker, and a buffer of rows comes back. Exact lookups stay too, for as long as they prove quick.
 */
export class Enrichment implements BatchHandler<unknown, object> {
  readonly #workers: DictionaryExecutor;
  #lookups: PoolLookup[];
  readonly #packers: KeyPacker[];
  readonly #exact: boolean;
  /** The versions of the dictionaries that the lookups are known to fit. */
  #fitted: Snapshot | undefined;
  #cached = false;
  /** The fields of `on` that no record has had yet, and the fields of the first record. */
  readonly #unseen: Set<string>;
  #firstFields: string[] | undefined;

  constructor(workers: DictionaryExecutor, lookups: PoolLookup[]) {
    this.#workers = workers;
    this.#lookups = lookups;
    this.#packers = lookups.map(() => new KeyPacker());
    this.#exact = lookups.every(({ search }) => MODES[search.match].search === undefined);
    this.#unseen = new Set(lookups.flatMap(({ on }) => on));
    this.#fit(workers.snapshot);
  }

  run(records: unknown[], before: number, owner: object): BatchResult<object> | Promise<BatchResult<object>> {
    this.#fit(this.#workers.snapshot);
    const lookups = this.#lookups;
    const batch = new ObjectBatch(lookups, records, before);
    if (this.#unseen.size > 0 && batch.count > 0) this.#noteFields(batch, records[0] as object, before);
    const keys = batch.gatherers.map((gatherer, i) => gatherer.pack(this.#packers[i]));
    const keyCount = keys.reduce((sum, { count }) => sum + count, 0);
    const finish = (found: ArrayBuffer[], snapshot: Snapshot, milliseconds: number): BatchResult<object> => {
      this.#cached = this.#exact && milliseconds < CACHED_MILLISECONDS.batch + keyCount * CACHED_MILLISECONDS.key;
      const asked = lookups.map(({ dictionary }, i) => ({
        keys: keys[i],
        reader: snapshot.reader(dictionary),
        rows: new Rows(found[i]),
      }));
      return { results: batch.enriched(asked), failure: batch.failure, milliseconds };
    };
    if (this.#cached) {
      const { snapshot } = this.#workers;
      const start = performance.now();
      const found = lookups.map(({ dictionary, search }, i) =>
        find(snapshot.reader(dictionary), search, keys[i]).rows.detach(),
      );
      return finish(found, snapshot, performance.now() - start);
    }
    const requests = lookups.map(({ dictionary, search }, i) => ({
      dictionary,
      search,
      keys: this.#packers[i].detach(),
    }));
    return this.#workers.run('lookUp', requests, { kind: 'batch', owner }, finish);
  }

  end(): void {
    if (this.#firstFields === undefined) return;
    for (const field of this.#unseen) {
      const problem = `No record given to enrich has had a field ${show(field)}, so every lookup on it has missed.`;
      this.#warn(problem, ` The first has ${show(this.#firstFields)}.`);
    }
    this.#unseen.clear();
  }

  #fit(snapshot: Snapshot): void {
    if (snapshot === this.#fitted) return;
    const warn = (wording: string) => this.#warn(forCode(wording));
    this.#lookups = this.#lookups.map((lookup) => fitLookup(lookup, snapshot.reader(lookup.dictionary), warn));
    this.#fitted = snapshot;
  }

  #noteFields(batch: ObjectBatch, first: object, before: number): void {
    this.#firstFields ??= Object.keys(first);
    for (const field of batch.gatherers.flatMap(({ present }) => present)) this.#unseen.delete(field);
    if (before + batch.count >= PATIENCE_RECORDS) this.end();
  }

  #warn(problem: string, detail = ''): void {
    const given = warnings.get(this.#workers) ?? new Set();
    if (given.has(problem)) return;
    warnings.set(this.#workers, given.add(problem));
    process.emitWarning(problem + detail, { type: 'LookasideWarning', code: 'LOOKASIDE_UNKNOWN_FIELD' });
  }
}
