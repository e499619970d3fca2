/** `lookaside stream map` and `lookaside stream reduce`. */
import { Console } from 'node:console';
import type { Key } from '../../dictionary/types.js';
import { LookasideError } from '../../errors.js';
import { Combiner } from '../../jobs/map-reduce/combiner.js';
import { JobModule, type PairSink } from '../../jobs/map-reduce/job-module.js';
import { checkWorker } from '../../pool/worker-module.js';
import { widenModuleSearch } from './module-search.js';
import { LineWriter, readLines } from './pipes.js';
import { formatPair, parseJson, parsePair } from './protocol.js';

/** Hadoop kills a task that has said nothing for ten minutes. */
const REPORT_MILLISECONDS = 10_000;
const EXIT_MILLISECONDS = 500;

/** Maps each line of standard input. */
export function map(module: string, json: boolean): Promise<void> {
  return runPhase('map', module, async (job, pipes) => {
    const combiner = job.combines ? new Combiner(job, pipes) : undefined;
    await job.map(json ? jsonRecords(pipes) : pipes.read((line) => line), 0, combiner ?? pipes);
    await combiner?.flush();
  });
}

function* jsonRecords(pipes: Pipes): Iterable<unknown> {
  for (const records of pipes.read((line) => (line.trim() === '' ? [] : [parseJson(line)]))) yield* records;
}

/** Reduces each run of lines with the same key. */
export function reduce(module: string): Promise<void> {
  return runPhase('reduce', module, (job, pipes) => job.reduce('reduce', pipes.read(parsePair), pipes));
}

async function runPhase(
  phase: 'map' | 'reduce',
  module: string,
  run: (job: JobModule, pipes: Pipes) => Promise<void>,
): Promise<void> {
  const url = checkWorker(module);
  // A line that the module logs must not be taken for a pair.
  Object.assign(console, new Console(process.stderr));
  widenModuleSearch(url);
  try {
    const pipes = new Pipes(phase);
    await run(await JobModule.load(url, [phase]), pipes);
    pipes.flush();
    pipes.report();
  } catch (error) {
    // The task's log is all that its author will get.
    if (error instanceof LookasideError && error.cause instanceof Error) console.error(error.cause.stack);
    throw error;
  } finally {
    // The pool ends its threads whatever timers and sockets the module has left open, so this ends too.
    setTimeout(() => process.exit(), EXIT_MILLISECONDS).unref();
  }
}

/** A phase's input and output, which it counts in Hadoop's counters. */
class Pipes extends LineWriter implements PairSink {
  readonly #phase: string;
  #input = 0;
  #output = 0;
  #reportedAt = Date.now();

  constructor(phase: string) {
    super();
    this.#phase = phase;
  }

  read<T>(parse: (line: string) => T): Iterable<T> {
    return readLines((line) => {
      if (Date.now() - this.#reportedAt > REPORT_MILLISECONDS) this.report();
      this.#input++;
      return parse(line);
    });
  }

  add(key: Key, value: unknown): void {
    this.line(formatPair(key, value));
    this.#output++;
  }

  /** Adds what has passed since the last report to the counters. */
  report(): void {
    const counter = `reporter:counter:Lookaside,${this.#phase}`;
    process.stderr.write(`${counter} input records,${this.#input}\n${counter} output records,${this.#output}\n`);
    this.#input = this.#output = 0;
    this.#reportedAt = Date.now();
  }
}
