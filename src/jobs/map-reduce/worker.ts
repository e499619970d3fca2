/** The workers' side of `mapReduce`. A job has its threads to itself, so this module's state is that job's. */
import { threadId } from 'node:worker_threads';
import type { Key } from '../../dictionary/types.js';
import { Cell, Moved } from '../../pool/messages.js';
import { PairReader } from '../sort/pair-reader.js';
import { PairWriter } from '../sort/pair-writer.js';
import { Spool } from '../sort/spool.js';
import { Combiner } from './combiner.js';
import { JobModule, type PairSink } from './job-module.js';
import type { MapInput, ReduceInput, TaskReply, TaskRequest } from './messages.js';
import { pairsOf } from './parcels.js';

/** Collects a task's pairs for its reply. */
class Output implements PairSink {
  readonly #writer = new PairWriter();
  #overflow!: Spool;
  #shapesSent = 0;

  begin({ overflow }: TaskRequest): void {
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

  reply(): Moved<TaskReply> {
    const { out, encoder } = this.#writer;
    const pairs = { spool: this.#overflow.state, tail: new Uint8Array(out.written()) };
    const grown = encoder.shapeCount > this.#shapesSent;
    this.#shapesSent = encoder.shapeCount;
    return new Moved({ pairs, shapes: grown ? [threadId, encoder.shapes] : undefined }, [pairs.tail.buffer]);
  }
}

const output = new Output();
let loaded: JobModule | undefined;
let combiner: Combiner | undefined;
let reader: PairReader | undefined;

async function begin(request: TaskRequest): Promise<JobModule> {
  loaded ??= await JobModule.load(request.module, ['map', 'reduce']);
  output.begin(request);
  return loaded;
}

/** Maps a batch of records, and combines their pairs. */
export async function map(request: TaskRequest & MapInput): Promise<Moved<TaskReply>> {
  const job = await begin(request);
  if (job.combines) combiner ??= new Combiner(job, output);
  await job.map(wanted(request.records, request.cells), request.before, combiner ?? output);
  await combiner?.flush();
  return output.reply();
}

/** Reduces whole groups. */
export async function reduce(request: TaskRequest & ReduceInput): Promise<Moved<TaskReply>> {
  const job = await begin(request);
  reader ??= new PairReader(new Map(JSON.parse(request.book)));
  const pairs = pairsOf(request.groups, reader);
  if (Atomics.load(request.cells, Cell.Cancelled) === 0) await job.reduce('reduce', pairs, output);
  return output.reply();
}

function* wanted(records: unknown[], cells: Int32Array): Iterable<unknown> {
  for (let i = 0; i < records.length && Atomics.load(cells, Cell.Cancelled) === 0; i++) {
    cells[Cell.Begun] = i + 1;
    yield records[i];
  }
}
