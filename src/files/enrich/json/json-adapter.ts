import { KeyPacker } from '../../../dictionary/packed-keys.js';
import { links } from '../../../lookup/check.js';
import { KeyGatherer } from '../../../lookup/keys.js';
import { shifted } from '../../read/faults.js';
import type { ChunkAdapter, SlicedRecord } from '../adapter.js';
import { BatchEnricher } from '../batch-enricher.js';
import { CellKeys } from '../cell-keys.js';
import { JSON_CELLS, memberLabel, RowWriter } from '../row-writer.js';
import type { ChunkNotes, OpenLookup, RecordBatch } from '../types.js';
import { writeLongRecord } from './long-record.js';
import { JSON_KEYS, RecordScan } from './record-scan.js';

/** Adds fields to JSON Lines. They are spliced into each record's own text, so its numbers and escapes stay as written. */
export class JsonAdapter implements ChunkAdapter {
  readonly enricher: BatchEnricher;
  readonly writer: RowWriter;
  readonly #lookups: OpenLookup[];
  readonly #scan: RecordScan;
  /** For each lookup. Where a batch has a field that the kernel left to us, its keys go through a packer instead. */
  readonly #cellKeys: CellKeys[];
  readonly #packers: KeyPacker[];

  constructor(lookups: OpenLookup[], pauses: boolean) {
    const paths = new Set(lookups.flatMap(({ lookup }) => lookup.on));
    const scan = new RecordScan(
      [...paths],
      lookups.flatMap(({ lookup }) => lookup.names),
    );
    this.#lookups = lookups;
    this.#scan = scan;
    this.#cellKeys = lookups.map(
      ({ lookup }) =>
        new CellKeys(
          lookup.on.map((path) => scan.columnOf(path)),
          links(lookup),
        ),
    );
    this.#packers = lookups.map(() => new KeyPacker());
    const values = lookups.map(() => ({ whole: true, fields: [] }));
    this.enricher = new BatchEnricher(lookups, values, JSON_CELLS, pauses);
    const added = this.enricher.added.flatMap((columns, index) =>
      columns.list().map((column, name) => ({ ...column, label: memberLabel(lookups[index].lookup.names[name]) })),
    );
    this.writer = new RowWriter({ json: true }, [{ ...scan.cells.list()[0], label: '', own: true }, ...added], '}\n');
  }

  *batches(chunk: Buffer): Generator<RecordBatch | SlicedRecord> {
    for (const found of this.#scan.read(chunk)) {
      yield typeof found === 'number'
        ? this.#batch(found)
        : (out) => writeLongRecord(found, this.#lookups, this.enricher, out);
    }
  }

  notes(): ChunkNotes {
    return { lines: this.#scan.lineCount, tally: {}, fields: this.#scan.fields() };
  }

  #batch(count: number): RecordBatch {
    const scan = this.#scan;
    const source = { ...JSON_KEYS, fieldAt: (record: number, path: string) => scan.fieldAt(record, path) };
    // Under a decimal comma, the number 1.234 is not the text "1.234".
    const gatherers = this.#lookups.map(({ lookup }) =>
      lookup.notation?.decimal !== ',' && lookup.on.every((path) => scan.isSettled(path, count))
        ? undefined
        : new KeyGatherer(lookup, source),
    );
    const unsettled = gatherers.filter((gatherer) => gatherer !== undefined);
    let record = 0;
    try {
      for (; record < count && unsettled.length > 0; record++) for (const gatherer of unsettled) gatherer.add(record);
    } catch (error) {
      throw shifted(error, scan.lines[record]);
    }
    const keys = (lookup: number) =>
      gatherers[lookup]?.pack(this.#packers[lookup]) ?? this.#cellKeys[lookup].of(scan.cells, count);
    return { count, lines: scan.lines, keys };
  }
}
