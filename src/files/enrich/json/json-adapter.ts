import { KeyPacker } from '../../../dictionary/packed-keys.js';
import { KeyGatherer, type KeySource } from '../../../lookup/keys.js';
import { option } from '../../../remedies.js';
import { BATCH_ROWS, CellType, Columns } from '../../../values/columns.js';
import { LineFault, quoted, shifted } from '../../read/faults.js';
import { keyText } from '../../read/json/fields.js';
import { FieldPath, LineScanner } from '../../read/json/line-scanner.js';
import type { ChunkAdapter } from '../adapter.js';
import { BatchEnricher } from '../batch-enricher.js';
import { JSON_CELLS, memberLabel, RowWriter } from '../row-writer.js';
import type { ChunkNotes, OpenLookup, RecordBatch } from '../types.js';

const refuse = (problem: string) => new LineFault('BAD_INPUT', `the record ${problem}`);

/** Adds fields to JSON Lines. They are spliced into each record's own text, so its numbers and escapes stay as written. */
export class JsonAdapter implements ChunkAdapter {
  readonly enricher: BatchEnricher;
  readonly writer: RowWriter;
  readonly #lookups: OpenLookup[];
  readonly #keys: KeySource<LineScanner>;
  readonly #addedNames: FieldPath[];
  readonly #packers: KeyPacker[];
  /** For each record of a batch: its text up to the closing brace, and the lines before it. */
  readonly #own = new Columns(1, BATCH_ROWS);
  readonly #lines = new Int32Array(BATCH_ROWS);
  #scanner!: LineScanner;
  #present = new Set<string>();
  #firstRecord: string | undefined;

  constructor(lookups: OpenLookup[], pauses: boolean) {
    const paths = new Map(lookups.flatMap(({ lookup }) => lookup.on.map((path) => [path, new FieldPath(path)])));
    this.#lookups = lookups;
    this.#keys = {
      fieldAt: (record, path) => record.fieldAt(paths.get(path) as FieldPath),
      oddKey: (field, path) => keyText(field, path) ?? '',
      refuse,
    };
    this.#addedNames = lookups.flatMap(({ lookup }) => lookup.names.map((name) => new FieldPath(name)));
    this.#packers = lookups.map(() => new KeyPacker());
    const values = lookups.map(() => ({ whole: true, fields: [] }));
    this.enricher = new BatchEnricher(lookups, values, JSON_CELLS, pauses);
    const added = this.enricher.added.flatMap((columns, index) =>
      columns.list().map((column, name) => ({ ...column, label: memberLabel(lookups[index].lookup.names[name]) })),
    );
    this.writer = new RowWriter({ json: true }, [{ ...this.#own.list()[0], label: '', own: true }, ...added], '}\n');
  }

  *batches(chunk: Buffer): Generator<RecordBatch> {
    this.#scanner = new LineScanner(chunk);
    this.#present = new Set();
    this.#firstRecord = undefined;
    this.#own.reset(chunk);
    for (;;) {
      const gatherers = this.#lookups.map(({ lookup }) => new KeyGatherer(lookup, this.#keys));
      const count = this.#scan(gatherers);
      if (count === 0) return;
      for (const gatherer of gatherers) for (const path of gatherer.present) this.#present.add(path);
      yield { count, lines: this.#lines, keys: (lookup) => gatherers[lookup].pack(this.#packers[lookup]) };
    }
  }

  notes(): ChunkNotes {
    const notes = { lines: this.#scanner.lines, tally: {} };
    const firstRecord = this.#firstRecord;
    return firstRecord === undefined ? notes : { ...notes, fields: { present: [...this.#present], firstRecord } };
  }

  /** Takes in the next batch of records, and returns how many. */
  #scan(gatherers: KeyGatherer<LineScanner>[]): number {
    const record = this.#scanner;
    let count = 0;
    try {
      for (; count < BATCH_ROWS && record.next(); count++) {
        this.#check(record);
        for (let lookup = 0; lookup < gatherers.length; lookup++) gatherers[lookup].add(record);
        this.#own.setSpan(count, CellType.Raw, record.start, record.isEmpty() ? record.start + 1 : record.end - 1);
        this.#lines[count] = record.line;
        this.#firstRecord ??= record.text;
      }
    } catch (error) {
      throw shifted(error, record.line);
    }
    return count;
  }

  #check(record: LineScanner): void {
    if (!record.isObject()) {
      throw new LineFault('BAD_INPUT', `${quoted(record.text)} is not an object, so no field can be added to it.`);
    }
    for (const name of this.#addedNames) {
      if (!record.has(name)) continue;
      throw refuse(`already has a field ${quoted(name.text)}. Choose another name with ${option('as')}.`);
    }
  }
}
