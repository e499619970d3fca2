/** The workers' side of `mapReduce`. */
import { threadId } from 'node:worker_threads';
import type { Key } from '../../dictionary/types.js';
import { Moved, type Progress } from '../../executor/service.js';
import { follow } from '../../pool/worker/follow.js';
import { PairReader } from '../sort/pair-reader.js';
import { PairWriter } from '../sort/pair-writer.js';
import { Spool, type SpoolState } from '../sort/spool.js';
import { Combiner } from './combiner.js';
import { JobModule, type PairSink } from './job-module.js';
import type { JobPlan, MapRequest, PhaseReply, ReduceRequest } from './messages.js';
import { pairsOf } from './spooled-pairs.js';

/** Collects a call's pairs for its reply. */
class PhaseOutput implements PairSink {
  readonly #writer = new PairWriter();
  #overflow!: Spool;
  #shapesSent = 0;

  begin(overflow: SpoolState): void {
    this.#overflow = new Spool(overflow);
    this.#writer.out.clear();
  }

  add(key: Key, value: unknown): void {
    this.#writer.add(key, value);
  }

  get full(): boolean {
    return this.#writer.full;
  }

  flush(): void {
    this.#overflow.append(this.#writer.out.written());
    this.#writer.out.clear();
  }

  reply(): Moved<PhaseReply> {
    const { out, encoder } = this.#writer;
    const pairs = { spool: this.#overflow.state, tail: new Uint8Array(out.written()) };
    const grown = encoder.shapeCount > this.#shapesSent;
    this.#shapesSent = encoder.shapeCount;
    return new Moved({ pairs, shapes: grown ? [threadId, encoder.shapes] : undefined }, [pairs.tail.buffer]);
  }
}

/** One worker's share of a job. */
export class MapReduceService {
  readonly #output = new PhaseOutput();
  readonly #job: JobModule;
  readonly #combiner: Combiner | undefined;
  #reader: PairReader | undefined;

  constructor(job: JobModule) {
    this.#job = job;
    this.#combiner = job.combines ? new Combiner(job, this.#output) : undefined;
  }

  /** Maps a batch of records, and combines their pairs. */
  async map({ records, before, overflow }: MapRequest, progress: Progress): Promise<Moved<PhaseReply>> {
    this.#output.begin(overflow);
    await this.#job.map(wanted(records, progress), before, this.#combiner ?? this.#output);
    await this.#combiner?.flush();
    return this.#output.reply();
  }

  /** Reduces whole groups. */
  async reduce({ groups, book, overflow }: ReduceRequest, progress: Progress): Promise<Moved<PhaseReply>> {
    progress.begun = 1;
    this.#output.begin(overflow);
    this.#reader ??= new PairReader(new Map(JSON.parse(book)));
    if (!progress.cancelled) await this.#job.reduce('reduce', pairsOf(groups, this.#reader), this.#output);
    return this.#output.reply();
  }
}

function* wanted(records: unknown[], progress: Progress): Iterable<unknown> {
  for (let i = 0; i < records.length && !progress.cancelled; i++) {
    progress.begun = i + 1;
    yield records[i];
  }
}

export default async ({ module, listing }: JobPlan): Promise<MapReduceService> => {
  follow(listing);
  return new MapReduceService(await JobModule.load(module, ['map', 'reduce']));
};
