import { fileURLToPath } from 'node:url';
import { isThenable, show } from '../../arguments.js';
import type { Key } from '../../dictionary/types.js';
import { LookasideError } from '../../errors.js';
import { loadWorker } from '../../pool/worker-module.js';
import { Cursor } from '../../streams/cursor.js';
import { checkPair, type Pair, placed, sameKey } from '../pairs.js';
import { GroupValues } from './group-values.js';

/** Where a phase puts its pairs. After each one, if it is `full`, await `flush`. */
export interface PairSink {
  /** An error's message is a clause. */
  add(key: Key, value: unknown): void;
  readonly full: boolean;
  flush(): Promise<void> | void;
}

type Reducer = (key: Key, values: Iterable<unknown>) => unknown;

interface Functions {
  map(record: unknown): unknown;
  reduce: Reducer;
  combine?: Reducer;
}

/** The user's module. The pool and `lookaside stream` both call it through this, so it behaves alike in each. */
export class JobModule {
  readonly #path: string;
  readonly #functions: Functions;

  private constructor(path: string, functions: Functions) {
    this.#path = path;
    this.#functions = functions;
  }

  /** Loads the module at `url`, which must export the functions `needed`. */
  static async load(url: string, needed: readonly ('map' | 'reduce')[]): Promise<JobModule> {
    const exports = await loadWorker(url);
    const path = fileURLToPath(url);
    for (const name of exports.combine === undefined ? needed : [...needed, 'combine']) {
      if (typeof exports[name] === 'function') continue;
      const remedy = 'A job exports map(record), reduce(key, values) and perhaps combine(key, values).';
      throw new LookasideError('TASK_FAILED', `${path} exports no function ${show(name)}. ${remedy}`);
    }
    return new JobModule(path, exports as unknown as Functions);
  }

  get combines(): boolean {
    return this.#functions.combine !== undefined;
  }

  /** Gives `sink` the pairs of each record. Errors number the records from `before + 1`. */
  async map(records: Iterable<unknown>, before: number, sink: PairSink): Promise<void> {
    let number = before;
    let record: unknown;
    let sinkFailed = false;
    const describe = (): string => `record ${number}, ${show(record)}`;
    const blameSink = (error: unknown): never => {
      sinkFailed = true;
      throw error;
    };
    const emit = (item: unknown): Promise<void> | undefined => {
      try {
        const pair = checkPair(item);
        sink.add(pair[0], pair[1]);
      } catch (error) {
        blameSink(placed(this.#place('map', describe()), error));
      }
      return sink.full ? (async () => sink.flush())().catch(blameSink) : undefined;
    };

    for (record of records) {
      number++;
      try {
        const result = this.#functions.map(record);
        const pairs = (isThenable(result) ? await result : result) ?? [];
        if (typeof pairs !== 'object' || !(Symbol.iterator in pairs || Symbol.asyncIterator in pairs)) {
          throw new TypeError(`it must yield pairs, or return an array of them, not ${show(pairs)}`);
        }
        if (Symbol.asyncIterator in pairs) {
          for await (const item of pairs as AsyncIterable<unknown>) await emit(item);
        } else {
          for (const item of pairs as Iterable<unknown>) {
            const flushing = emit(item);
            if (flushing !== undefined) await flushing;
          }
        }
      } catch (error) {
        throw sinkFailed ? error : this.#failed('map', describe(), error);
      }
    }
  }

  /** Gives `sink` one pair for each run of `pairs` with the same key. Values are read as the function asks for them. */
  async reduce(name: 'reduce' | 'combine', pairs: Iterable<Pair>, sink: PairSink): Promise<void> {
    const cursor = new Cursor(pairs);
    while (cursor.ready() && cursor.item !== undefined) {
      const [key] = cursor.item;
      const values = new GroupValues(cursor, key);
      let result: unknown;
      try {
        result = this.#functions[name]?.(key, values);
        if (isThenable(result)) result = await result;
      } catch (error) {
        cursor.throwIfFailed();
        throw this.#failed(name, `the key ${show(key)}`, error);
      }
      values.close();
      while (cursor.ready() && cursor.item !== undefined && sameKey(cursor.item[0], key)) cursor.take();
      try {
        sink.add(key, result);
      } catch (error) {
        throw placed(this.#place(name, `the key ${show(key)}`), error);
      }
      if (sink.full) await sink.flush();
    }
  }

  #place(name: string, subject: string): string {
    return `The ${name} of ${this.#path} failed on ${subject}`;
  }

  #failed(name: string, subject: string, cause: unknown): LookasideError {
    const problem = cause instanceof Error ? cause.message : show(cause);
    return new LookasideError('TASK_FAILED', `${this.#place(name, subject)}: ${problem}`, { cause });
  }
}
