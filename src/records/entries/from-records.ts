import { LookasideError } from '../../errors.js';
import { option } from '../../remedies.js';
import { listNames } from '../columns.js';
import { LineFault, quoted, shifted } from '../faults.js';
import type { JsonInput, ParquetInput } from '../input.js';
import { asFields, type Fields, fieldAt, hasFields, keyText, ownName, pathsOf, setField } from '../json/fields.js';
import { forEachRecord } from '../json/lines.js';
import { note, type Position, type Tally } from '../position.js';
import { readWeight } from '../weights.js';
import type { Feed } from './feed.js';

const CHUNK_BYTES = 256 * 1024;
const PARQUET_BATCH_ROWS = 4096;

/** Feeds the records of JSON or Parquet to a build. */
export async function feedRecords(feed: Feed, input: JsonInput | ParquetInput): Promise<void> {
  const reader = new RecordReader(feed, input.position);
  if (input.kind === 'json') {
    for await (const chunk of input.chunks(CHUNK_BYTES)) {
      reader.advance(forEachRecord(chunk, (record, text, line) => reader.add(record, line, text)));
      await feed.endChunk(input);
    }
  } else {
    for await (const { columns, rows, done } of input.groups(false)) {
      feed.key ??= columns[0];
      for (let first = 0; first < rows.length; first += PARQUET_BATCH_ROWS) {
        const batch = rows.slice(first, first + PARQUET_BATCH_ROWS);
        for (const [line, row] of batch.entries()) {
          try {
            reader.add(row, line);
          } catch (error) {
            throw shifted(error, line);
          }
        }
        reader.advance(batch.length);
        await feed.endChunk(input, done);
      }
    }
  }
  reader.finish();
}

class RecordReader {
  readonly #feed: Feed;
  readonly #position: Position;
  #tally: Tally = {};
  /** Any record may lack a value's or the weight's field, but one that none has is a misspelling. */
  readonly #unseen: Set<string>;
  #first: unknown;
  #count = 0;

  constructor(feed: Feed, position: Position) {
    const { key, value = [], weight } = feed.options;
    this.#feed = feed;
    this.#position = position;
    this.#unseen = new Set([key, ...value, weight].filter((path) => path !== undefined));
  }

  add(given: unknown, line: number, text = ''): void {
    const feed = this.#feed;
    const { options } = feed;
    const record = hasFields(given) ? given : asFields(given);
    if (this.#count++ === 0) this.#first = record;
    // `Object.keys` would put a name such as "2024" first, wherever it stands.
    if (hasFields(given)) feed.key ??= JSON.parse(/^\{\s*("[^"\\]*(?:\\.[^"\\]*)*")/.exec(text)?.[1] ?? '"key"');
    const path = (hasFields(given) ? feed.key : options.key) ?? '1';
    const field = this.#field(record, path);
    if (field === undefined && !options.ragged) {
      const remedy = `Choose one with ${option('key')}, or pass ${option('ragged', true)} to leave such records out`;
      throw new LineFault(
        'BAD_INPUT',
        `the record has no field ${quoted(path)}; it has ${listNames(pathsOf(record))}. ${remedy}.`,
      );
    }
    const key = field instanceof Uint8Array ? field : keyText(field, path);
    if (key === undefined) {
      note(this.#tally, 'noKey', line);
      return;
    }
    const weight =
      options.weight === undefined ? 0 : readWeight(this.#field(record, options.weight), options.decimal ?? '.');
    // An array of two is a pair, as it is for `build` itself.
    const pair = Array.isArray(given) && given.length === 2 && path === '1' && !options.value && !options.weight;
    const value = pair ? given[1] : this.#value(record, path);
    const tidy = typeof key === 'string' ? feed.tidyKey(key, options.trim === true, this.#tally, line) : key;
    feed.add(tidy, value, weight, this.#position.line + line);
  }

  advance(lines: number): void {
    this.#position.advance(lines, this.#tally);
    this.#tally = {};
  }

  finish(): void {
    const { name } = this.#position;
    const [unseen] = this.#count > 0 ? this.#unseen : [];
    if (unseen !== undefined) {
      const message = `No record of ${name} has a field ${quoted(unseen)}. The first has ${listNames(pathsOf(this.#first))}.`;
      throw new LookasideError('BAD_INPUT', message);
    }
    const { key, warn } = this.#feed.options;
    if (key !== undefined || this.#count === 0) return;
    if (Object.keys(this.#first as Fields).join() === 'key,value,weight') {
      warn(
        `${name} looks like the output of dump. To restore its entries as they were, pass ${option('format', 'dump')}.`,
      );
    } else if (this.#count === 1 && Object.keys(this.#first as Fields).length > 1) {
      warn(`${name} holds one record. If its field names are the keys, pipe it through jq -c 'to_entries[]' first.`);
    }
  }

  #field(record: Fields, path: string): unknown {
    const field = fieldAt(record, path);
    if (field !== undefined && this.#unseen.size > 0) this.#unseen.delete(path);
    return field;
  }

  #value(record: Fields, keyPath: string): unknown {
    const { value: paths, weight, textValues } = this.#feed.options;
    if (paths?.length === 1) return this.#field(record, paths[0]) ?? null;
    const value: Fields = {};
    if (paths) {
      for (const path of paths) setField(value, ownName(record, path) ?? path, this.#field(record, path) ?? null);
      return value;
    }
    const keyName = ownName(record, keyPath);
    const weightName = weight === undefined ? undefined : ownName(record, weight);
    const others = Object.keys(record).filter((name) => name !== keyName && name !== weightName);
    if (others.length === 1 && textValues) return record[others[0]];
    for (const name of others) setField(value, name, record[name]);
    return others.length > 0 ? value : true;
  }
}
