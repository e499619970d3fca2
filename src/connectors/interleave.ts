import { setMaxListeners } from 'node:events';

/**
 * Reads each of `parts` with `read`, at most `parallelism` at a time, and yields their pages as they arrive. Each open
 * part is at most one page ahead of the consumer. A failure or an early exit aborts `signal` and closes them all.
 */
export async function* interleave<Part, Page>(
  parts: readonly Part[],
  parallelism: number,
  read: (part: Part, signal: AbortSignal) => AsyncGenerator<Page, void>,
): AsyncGenerator<Page, void> {
  type Reader = AsyncGenerator<Page, void>;
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const open = new Set<Reader>();

  // A queue, because `Promise.race` would keep every page that beat a stalled reader until that reader answers.
  const arrived: { reader: Reader; step: Promise<IteratorResult<Page, void>> }[] = [];
  let wake = () => {};
  const advance = (reader: Reader) => {
    const step = reader.next();
    const arrive = () => {
      arrived.push({ reader, step });
      wake();
    };
    step.then(arrive, arrive);
  };

  try {
    for (let started = 0; started < parts.length || open.size > 0; ) {
      while (started < parts.length && open.size < parallelism) {
        const reader = read(parts[started++], stop.signal);
        open.add(reader);
        advance(reader);
      }
      if (arrived.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      const [{ reader, step }] = arrived.splice(0, 1);
      const result = await step;
      if (result.done) {
        open.delete(reader);
      } else {
        advance(reader);
        yield result.value;
      }
    }
  } finally {
    stop.abort();
    await Promise.allSettled([...open].map((reader) => reader.return()));
  }
}
