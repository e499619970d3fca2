import { readFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { checkPath } from '../../dictionary/open.js';
import type { LinkModel } from '../../dictionary/types.js';
import { fromSystemError, LookasideError, messageOf } from '../../errors.js';
import { learning } from '../../link/learn.js';
import { weightsOf } from '../../link/model.js';
import { KeySample } from '../../link/sample.js';
import { mustLearn, withModel } from '../../lookup/check.js';
import { sliceKeys } from '../../lookup/keys.js';
import type { Position } from '../read/position.js';
import type { BatchReader, ByteSink, EnrichSettings, Learning, OpenLookup } from './types.js';

/** A stream can be read only once, so it is held back until this many records have come, or this many bytes. */
const HELD_RECORDS = 10_000;
const HELD_BYTES = 64 * 1024 * 1024;

/** Reads the model that a lookup names by its path. */
export function readModel(label: string, given: string | URL): LinkModel {
  const path = checkPath(label, given);
  try {
    const model = JSON.parse(readFileSync(path, 'utf8')) as LinkModel;
    weightsOf('model', model);
    return model;
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw fromSystemError(error, `read ${path}`);
    throw new LookasideError('BAD_INPUT', `${path} is not a saved model: ${messageOf(error)}.`);
  }
}

/** Learns, from the keys of an input, a model for each lookup that links and has none. */
export class Learner implements Learning {
  /** Whether the input is being read only for its sample, and will be read again. */
  surveys = false;
  readonly #lookups: OpenLookup[];
  /** By the number of their lookups. */
  readonly #samples = new Map<number, KeySample>();
  readonly #models = new Map<number, LinkModel>();

  constructor(lookups: OpenLookup[]) {
    this.#lookups = lookups;
    for (const [index, { lookup }] of lookups.entries()) {
      if (mustLearn(lookup)) this.#samples.set(index, new KeySample());
    }
  }

  /** Whether a lookup still lacks its model. */
  get isPending(): boolean {
    return this.#models.size < this.#samples.size;
  }

  /** Learns from a `pass` over all of an input. Its output, faults and warnings are left to the pass that follows. */
  async learnAhead(
    pass: (sink: ByteSink, settings: EnrichSettings) => Promise<unknown>,
    settings: EnrichSettings,
  ): Promise<void> {
    this.surveys = true;
    await pass({ write: async () => undefined }, { ...settings, warn: () => undefined }).catch(() => undefined);
    this.surveys = false;
    await this.learn(settings.signal);
  }

  /** Samples all of an input. */
  async survey(chunks: AsyncIterable<Buffer>, position: Position, read: BatchReader): Promise<void> {
    for await (const chunk of chunks) {
      await this.#sample(chunk, read, Infinity);
      position.advance(0);
    }
  }

  /** Samples the first records of a stream, and gives all of its chunks once more. A fault waits for its turn. */
  async peek(chunks: AsyncIterable<Buffer>, read: BatchReader): Promise<AsyncIterable<Buffer>> {
    const rest = chunks[Symbol.asyncIterator]();
    const held: Buffer[] = [];
    let fault: { error: unknown } | undefined;
    try {
      for (let records = 0, bytes = 0; records < HELD_RECORDS && bytes < HELD_BYTES; ) {
        const { done, value } = await rest.next();
        if (done) break;
        held.push(Buffer.from(value));
        bytes += value.length;
        records += await this.#sample(value, read, HELD_RECORDS - records).catch(() => HELD_RECORDS);
      }
    } catch (error) {
      fault = { error };
    }
    return (async function* () {
      yield* held.splice(0);
      if (fault) throw fault.error;
      yield* { [Symbol.asyncIterator]: () => rest };
    })();
  }

  /** Fits the models to what has been sampled. */
  async learn(signal: AbortSignal | undefined): Promise<void> {
    for (const [index, sample] of this.#samples) {
      const steps = learning(this.#lookups[index].reader, sample);
      while (!this.#models.has(index)) {
        signal?.throwIfAborted();
        const { done, value } = steps.next();
        if (done) this.#models.set(index, value);
        await nextTurn();
      }
    }
  }

  /** The same lookups in the same order, with the models that have been learnt. */
  withModels(lookups: OpenLookup[]): OpenLookup[] {
    return lookups.map(({ lookup, reader }, index) => {
      const model = this.#models.get(index);
      return { lookup: model ? withModel(lookup, model, reader) : lookup, reader };
    });
  }

  /** Returns how many of the chunk's records it took, up to `most`. */
  async #sample(chunk: Buffer, read: BatchReader, most: number): Promise<number> {
    let taken = 0;
    for (const batch of await read(chunk)) {
      if (typeof batch === 'function') continue;
      const count = Math.min(batch.count, most - taken);
      for (const [index, sample] of this.#samples) sample.add(sliceKeys(batch.keys(index), 0, count));
      taken += count;
    }
    return taken;
  }
}
