import type { FileHandle } from 'node:fs/promises';
import { LookasideError } from '../../../errors.js';
import { WorkerDied } from '../../../executor/call.js';
import { Executor } from '../../../executor/executor.js';
import { asBuffer } from '../text/bytes.js';
import type { Source } from '../text/source.js';
import type { WorkbookService } from './service.js';

/** The library holds each part of a workbook as one string, and this is close to the longest that V8 has. */
const MAX_WORKBOOK_BYTES = 500 * 1024 * 1024;

/**
 * The heap for a workbook: a base, and so much for each byte that it unpacks to. The library fills in every gap between
 * cells, so without a bound two cells far apart would take all the memory there is.
 */
const HEAP_MEGABYTES = { base: 256, perMegabyte: 8 };

/** Which sheet to read, if the input is a workbook. */
export interface SheetOptions {
  /** A name, or a number from 1. Default: the first. */
  sheet?: string;
  signal?: AbortSignal;
}

/** Replaces a workbook with a sheet as CSV. A worker parses it, so that it can be stopped and its memory bounded. */
export async function readSheet(
  source: Source,
  file: FileHandle,
  unpackedBytes: number,
  { sheet, signal }: SheetOptions,
): Promise<void> {
  const { name } = source;
  const { size } = await file.stat();
  if (Math.max(size, unpackedBytes) > MAX_WORKBOOK_BYTES) {
    throw tooLarge(name, `unpacks to more than ${MAX_WORKBOOK_BYTES / 2 ** 20} MiB`);
  }
  const workbook = new Uint8Array(size);
  await file.read(workbook, 0, size, 0);
  signal?.throwIfAborted();

  const maxOldGenerationSizeMb =
    HEAP_MEGABYTES.base + Math.ceil((HEAP_MEGABYTES.perMegabyte * unpackedBytes) / 2 ** 20);
  const module = new URL('./service.js', import.meta.url).href;
  const executor = new Executor<WorkbookService>({ module, threads: 1, resourceLimits: { maxOldGenerationSizeMb } });
  const stop = () => executor.cancel(source, true);
  signal?.addEventListener('abort', stop);
  try {
    const { value: pieces } = await executor.run('toCsv', { name, workbook, sheet }, { kind: 'task', owner: source });
    source.isSheet = true;
    await source.replace(handOut(pieces, source), 'sheet.csv');
  } catch (error) {
    const { code } = (error instanceof WorkerDied ? (error.cause ?? {}) : {}) as { code?: string };
    if (code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    throw tooLarge(
      name,
      `takes more than ${maxOldGenerationSizeMb} MiB to read, as when a cell lies far beyond the table`,
    );
  } finally {
    signal?.removeEventListener('abort', stop);
    await executor.close({ force: true });
  }
}

async function* handOut(pieces: Uint8Array[], source: Source): AsyncGenerator<Buffer> {
  for (const [index, piece] of pieces.entries()) {
    source.progress = () => ((source.size ?? 0) * (index + 1)) / pieces.length;
    yield asBuffer(piece);
  }
}

function tooLarge(name: string, problem: string): LookasideError {
  return new LookasideError('LIMIT', `${name} ${problem}. Save the sheet as CSV.`);
}
