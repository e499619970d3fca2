import { KeyPacker } from '../../dictionary/packed-keys.js';
import { ByteWriter } from '../../values/byte-writer.js';
import { LineFault, quoted } from '../faults.js';
import { fieldAt, hasFields, keyText } from '../json/fields.js';
import { forEachRecord } from '../json/lines.js';
import { plainJson } from '../json/stringify.js';
import type { Tally } from '../position.js';
import { BATCH_ROWS, Lookup } from './lookup.js';
import { detailNames, type Enriched, type JsonPlan } from './plan.js';

/** Adds fields to JSON Lines. They are spliced into each record's own text, so its numbers and escapes stay as written. */
export class JsonEnricher {
  readonly lookups: Lookup[];
  readonly #plan: JsonPlan;
  readonly #out = new ByteWriter(1024 * 1024);
  /** For each lookup, the names that it adds, and the keys of the batch. */
  readonly #names: string[][];
  readonly #keys: KeyPacker[];
  /** The batch's records, and the lines before each. */
  #texts: string[] = [];
  #lines: number[] = [];

  constructor(plan: JsonPlan) {
    this.#plan = plan;
    this.lookups = plan.steps.map((step) => new Lookup(step, plan.trim, false));
    this.#names = plan.steps.map((step) => [step.as, ...detailNames(step)]);
    this.#keys = plan.steps.map(() => new KeyPacker());
  }

  /** Enriches a chunk of whole lines. The output lasts until the next call. */
  run(chunk: Buffer): Enriched {
    const { steps } = this.#plan;
    const added = this.#names.flat();
    const out = this.#out;
    out.clear();
    const tally: Tally = {};
    const present = steps.map(() => 0);
    let rows = 0;
    const lines = forEachRecord(chunk, (record, text, line) => {
      if (!hasFields(record)) {
        throw new LineFault('BAD_INPUT', `${quoted(text)} is not an object, so no field can be added to it.`);
      }
      for (const name of added) {
        if (!Object.hasOwn(record, name)) continue;
        throw new LineFault(
          'BAD_INPUT',
          `the record already has a field ${quoted(name)}. Choose another name with --as.`,
        );
      }
      for (let step = 0; step < steps.length; step++) {
        const field = fieldAt(record, steps[step].on);
        if (field !== undefined) present[step]++;
        this.#keys[step].addQuery(keyText(field, steps[step].on) || undefined);
      }
      rows++;
      this.#lines.push(line);
      if (this.#texts.push(text) === BATCH_ROWS) this.#flush(out, tally);
    });
    this.#flush(out, tally);
    const scores = this.lookups.map((lookup, step) => lookup.takeScore(present[step]));
    return { output: out.written(), lines, rows, scores, escaped: 0, tally };
  }

  #flush(out: ByteWriter, tally: Tally): void {
    const members = this.lookups.map((lookup, step) => {
      const rows = lookup.find(this.#keys[step], this.#lines, tally);
      this.#keys[step].clear();
      const [as, key, distance] = this.#names[step].map((name) => `,${JSON.stringify(name)}:`);
      const { results } = lookup.reader;
      if (key === undefined) return results.values(rows).map((value) => as + plainJson(value));
      return results.map(rows, (matched, value, _, row) => {
        const found = rows.found(row);
        const text = as + plainJson(value) + key + (found ? plainJson(matched) : null);
        return distance === undefined ? text : text + distance + (found ? rows.distance(row) : null);
      });
    });
    let output = '';
    for (const [row, text] of this.#texts.entries()) {
      let added = '';
      for (const member of members) added += member[row];
      output += /^\{\s*\}/.test(text) ? `{${added.slice(1)}}\n` : `${text.slice(0, -1)}${added}}\n`;
    }
    out.writeText(output);
    this.#texts = [];
    this.#lines = [];
  }
}
