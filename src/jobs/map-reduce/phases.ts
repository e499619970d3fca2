import { fileURLToPath } from 'node:url';
import { show } from '../../arguments.js';
import { LookasideError, messageOf } from '../../errors.js';
import { WorkerDied } from '../../executor/call.js';
import type { Executor } from '../../executor/executor.js';
import type { BatchHandler, BatchResult } from '../../executor/ordered-batches.js';
import type { Pace } from '../../executor/pace.js';
import type { Timed } from '../../executor/service.js';
import { findUncloneable } from '../../executor/thrown.js';
import { Block } from '../sort/pair-reader.js';
import type { ShapeBook } from '../sort/pair-writer.js';
import type { WholeGroups } from './cut-groups.js';
import type { PhaseReply, SpooledPairs } from './messages.js';
import type { MapReduceService } from './service.js';
import { blocksOf, type Spools } from './spooled-pairs.js';

/** The two phases of one `mapReduce`, as handlers of batches. Each batch gives one lot of pairs. */
export class Phases {
  /** The shapes of all pairs so far. */
  readonly book: ShapeBook = new Map();

  constructor(
    private readonly executor: Executor<MapReduceService>,
    private readonly module: string,
    private readonly spools: Spools,
  ) {}

  mapping(): BatchHandler<unknown, SpooledPairs> {
    return {
      run: async (records, before, owner) => {
        const request = { records, before, overflow: this.spools.take() };
        try {
          return this.#take(await this.executor.run('map', request, { kind: 'task', owner }));
        } catch (error) {
          if (error instanceof WorkerDied) {
            const begun = Math.max(error.begun, 1);
            throw this.#died('map', `record ${before + begun}, ${show(records[begun - 1])}`, error);
          }
          const bad = error instanceof LookasideError ? undefined : findUncloneable(records);
          if (bad === undefined) throw error;
          const problem = `Record ${before + bad.index + 1} is not plain data, and a worker can take nothing else`;
          throw new LookasideError('BAD_INPUT', `${problem}: ${messageOf(bad.error)}`, { cause: bad.error });
        }
      },
    };
  }

  /** For after the last of `mapping`. `pace` hears how long groups take. */
  reducing(pace: Pace): BatchHandler<WholeGroups, SpooledPairs> {
    const book = JSON.stringify([...this.book]);
    return {
      run: async ([{ groups, count }], _, owner) => {
        const request = { groups, book, overflow: this.spools.take() };
        try {
          const reply = await this.executor.run('reduce', request, { kind: 'task', owner });
          this.spools.giveBack(groups.spool);
          pace.observe?.(count, reply.milliseconds);
          return this.#take(reply);
        } catch (error) {
          if (!(error instanceof WorkerDied)) throw error;
          const [first] = blocksOf(groups);
          const others = count > 1 ? ` or one of the next ${count - 1}` : '';
          throw this.#died('reduce', `the key ${show(new Block(first).key(0))}${others}`, error);
        }
      },
    };
  }

  #take({ value: { pairs, shapes }, milliseconds }: Timed<PhaseReply>): BatchResult<SpooledPairs> {
    if (shapes) this.book.set(...shapes);
    return { results: [pairs], milliseconds };
  }

  #died(name: string, subject: string, { cause }: WorkerDied): LookasideError {
    const place = `The ${name} of ${fileURLToPath(this.module)} failed on ${subject}`;
    return new LookasideError('TASK_FAILED', `${place}: its worker died (${messageOf(cause)})`, { cause });
  }
}
