import { LookasideError } from '../../errors.js';
import { option } from '../../remedies.js';
import { distinctNames, listNames, looseName } from './columns.js';
import { isSameDialect, reshaped } from './csv/reshape.js';
import { HeaderWatch } from './header-watch.js';
import { type Input, type InputFile, type InputOptions, openInput, type TableInput } from './input.js';
import { Position, type Tally } from './position.js';

/**
 * Hands `read` several files as one input of the first one's layout, so that one run of workers serves them all. Only
 * its `chunks` go beyond the first file, and its position must be advanced once for each, in order. `adapt` sees each
 * file as it is opened, and may change how it is cut into chunks.
 */
export async function withInputs<T>(
  files: InputFile[],
  options: InputOptions,
  read: (input: Input) => Promise<T>,
  adapt: (input: Input) => Input = (input) => input,
): Promise<T> {
  const sequence = new Sequence(files, options, adapt);
  try {
    const result = await read(await sequence.open());
    for (const position of sequence.positions) position.report(options.warn);
    return result;
  } catch (error) {
    throw options.signal?.aborted ? options.signal.reason : await sequence.explain(error);
  } finally {
    await sequence.close();
  }
}

/** Stands for the positions of several files. The reading runs ahead, so it notes whose each chunk was. */
class SharedPosition extends Position {
  readonly owners: Input[] = [];
  /** The files that have been left, but are open until their chunks are done: a worker reads Parquet's rows itself. */
  readonly left = new Set<Input>();

  override advance(lines: number, tally?: Tally): void {
    const owner = this.owners.shift();
    owner?.position.advance(lines, tally);
    if (owner && owner !== this.owners[0] && this.left.delete(owner)) void owner.source.close();
  }
}

class Sequence {
  /** Of the files opened so far. */
  readonly positions: Position[] = [];
  readonly #files: InputFile[];
  readonly #headers: HeaderWatch;
  readonly #adapt: (input: Input) => Input;
  #shared: SharedPosition | undefined;
  #current: Input | undefined;
  #bytesBefore = 0;
  #wantsMark = false;
  #closed = false;

  constructor(files: InputFile[], options: InputOptions, adapt: (input: Input) => Input) {
    // An empty file has no layout for the others to follow.
    const filled = files.filter((file) => file.size !== 0);
    this.#files = filled.length > 0 ? filled : files.slice(0, 1);
    this.#headers = new HeaderWatch(options);
    this.#adapt = adapt;
  }

  async open(): Promise<Input> {
    const first = await this.#next(this.#files[0]);
    const position = new SharedPosition(first.position.name);
    this.#shared = position;
    const total = this.#files.reduce((sum, { size = Number.NaN }) => sum + size, 0);
    const { bytes, contentName, isSheet, explain, close } = first.source;
    const progress = () => this.#bytesBefore + (this.#current?.source.progress() ?? 0);
    const source = {
      size: Number.isNaN(total) ? undefined : total,
      progress,
      bytes,
      contentName,
      isSheet,
      explain,
      close,
    };
    const joined = { source, position, chunks: (size: number) => this.#chunks(first, position, size) };
    if (first.kind !== 'table') return { ...first, ...joined };
    const wantsMark = () => this.#wantsMark || first.text.wantsMark;
    const text = {
      get wantsMark() {
        return wantsMark();
      },
    };
    return { ...first, ...joined, text };
  }

  /** A fault is in the first chunk that was not finished, or else in what was being read. */
  explain(error: unknown): unknown {
    const current = this.#current;
    const position = this.#shared?.owners[0]?.position ?? current?.position;
    const located = position?.locate(error) ?? error;
    return current && position === current.position ? current.source.explain(located) : located;
  }

  async close(): Promise<void> {
    this.#closed = true;
    const open = [this.#current, ...(this.#shared?.left ?? [])];
    await Promise.all(open.map((input) => input?.source.close()));
  }

  async #next(file: InputFile): Promise<Input> {
    const last = this.#current;
    this.#bytesBefore += last?.source.size ?? 0;
    if (last?.kind === 'parquet' && this.#shared?.owners.includes(last)) this.#shared.left.add(last);
    else await last?.source.close();
    this.#current = await openInput(file, this.#headers.options);
    if (this.#closed) await this.close();
    this.positions.push(this.#current.position);
    this.#headers.see(this.#current);
    this.#current = this.#adapt(this.#current);
    return this.#current;
  }

  async *#chunks(first: Input, shared: SharedPosition, size: number): AsyncGenerator<Buffer> {
    for (const [index, file] of this.#files.entries()) {
      const input = index === 0 ? first : await this.#next(file);
      for await (const chunk of chunksLike(first, input, size)) {
        shared.owners.push(input);
        yield chunk;
      }
      this.#wantsMark ||= input.kind === 'table' && input.text.wantsMark;
    }
  }
}

function chunksLike(first: Input, input: Input, size: number): AsyncIterable<Buffer> {
  if (first.kind === 'table' && input.kind === 'table') return rowsLike(first, input, size);
  if (first.kind !== 'table' && input.kind !== 'table') return input.chunks(size);
  const [table, other] = first.kind === 'table' ? [first, input] : [input, first];
  const problem = `${table.position.name} is a table and ${other.position.name} is not`;
  throw new LookasideError('BAD_INPUT', `${problem}, so no one output suits both. Enrich them apart.`);
}

/** The rows of `input` in the columns and the dialect of `first`. It may lack a column, but none may be lost. */
function rowsLike(first: TableInput, input: TableInput, size: number): AsyncIterable<Buffer> {
  const [wanted, own] = [first, input].map(({ layout }) => distinctNames(layout.columns.map(looseName)));
  const { dialect } = first.layout;
  if (wanted.join('\n') === own.join('\n') && isSameDialect(dialect, input.layout.dialect)) return input.chunks(size);
  const extra = input.layout.columns.filter((_, index) => index < input.layout.used && !wanted.includes(own[index]));
  if (extra.length > 0) {
    throw new LookasideError(
      'BAD_INPUT',
      `${input.position.name} has columns that ${first.position.name} lacks: ${listNames(extra)}. ` +
        `Name it first, or enrich it apart; if those are data, pass ${option('header', false)}.`,
    );
  }
  const sources = wanted.map((name) => (own.includes(name) ? own.indexOf(name) : ''));
  return reshaped(input, size, sources, { dialect, newline: first.newline });
}
