import { shifted } from '../faults.js';
import { countLines, EMPTY, LF } from './bytes.js';

/** How long `peek` waits for more from a pipe once a line has come. */
const PATIENCE_MS = 1000;

/** Pieces of bytes whose start can be looked at before it is read. Good for one pass. */
export class ByteStream implements AsyncIterable<Buffer> {
  /** Whether the last `peek` reached the end, and so returned all that is left. */
  ended = false;
  /** Whether the source is a pipe or a terminal, whose writer may be waiting for our answer. */
  readonly live: boolean;
  readonly #pieces: AsyncIterator<Buffer>;
  #held = EMPTY;
  #awaited: Promise<IteratorResult<Buffer>> | undefined;

  constructor(pieces: AsyncIterable<Buffer>, live = false) {
    this.#pieces = pieces[Symbol.asyncIterator]();
    this.live = live;
  }

  /** The next bytes, left in the stream: as many as make `enough` true, unless the source ends or stalls first. */
  async peek(enough: (bytes: Buffer) => boolean): Promise<Buffer> {
    let deadline: number | undefined;
    while (!this.ended && !enough(this.#held)) {
      this.#awaited ??= this.#pieces.next();
      if (this.live && this.#held.includes(LF)) deadline ??= Date.now() + PATIENCE_MS;
      const piece = await (deadline ? until(deadline, this.#awaited) : this.#awaited).catch((error) => {
        throw shifted(error, countLines(this.#held));
      });
      if (piece === undefined) break;
      this.#awaited = undefined;
      if (piece.done) this.ended = true;
      else this.#held = this.#held.length === 0 ? piece.value : Buffer.concat([this.#held, piece.value]);
    }
    return this.#held;
  }

  /** Drops `count` of the bytes that `peek` returned. */
  skip(count: number): void {
    this.#held = this.#held.subarray(count);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (;;) {
      const piece = await this.peek((bytes) => bytes.length > 0);
      if (piece.length === 0) return;
      this.#held = EMPTY;
      yield piece;
    }
  }
}

function until<T>(deadline: number, promise: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.max(1, deadline - Date.now()), undefined);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
