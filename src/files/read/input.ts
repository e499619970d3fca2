import { unpack } from './archives/unpack.js';
import { detect } from './detect.js';
import { Position } from './position.js';
import { Source } from './text/source.js';
import type { Input, InputFile, InputOptions } from './types.js';

export type * from './types.js';

/** Opens `file`, and works out how it is written. The caller closes its source, and locates the faults of its records. */
export async function openInput(file: InputFile | string, options: InputOptions): Promise<Input> {
  const { path, partitions }: InputFile = typeof file === 'string' ? { path: file } : file;
  const source = await Source.open(path, options);
  const position = new Position(source.name);
  try {
    await unpack(source, options);
    return await detect(source, position, partitions, options);
  } catch (error) {
    const reason = options.signal?.aborted ? options.signal.reason : await source.explain(position.locate(error));
    await source.close();
    throw reason;
  }
}

/**
 * Yields what `read` makes of `file`. Faults come out with their file and line, odd rows are reported at the end, and
 * the file is closed whatever happens.
 */
export async function* readInput<T>(
  file: InputFile | string,
  options: InputOptions,
  read: (input: Input) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const input = await openInput(file, options);
  try {
    yield* read(input);
    input.position.report(options.warn);
  } catch (error) {
    throw options.signal?.aborted ? options.signal.reason : await input.source.explain(input.position.locate(error));
  } finally {
    await input.source.close();
  }
}

/** `readInput`, for a reader with one result. */
export async function withInput<T>(
  file: InputFile | string,
  options: InputOptions,
  read: (input: Input) => Promise<T>,
): Promise<T> {
  const results: T[] = [];
  async function* once(input: Input): AsyncGenerator<T> {
    yield await read(input);
  }
  for await (const result of readInput(file, options, once)) results.push(result);
  return results[0];
}
