import { pipeline } from 'node:stream';
import { refuseBinary } from '../refusals.js';
import { startsWith } from '../text/bytes.js';
import { READ_BYTES, type Source } from '../text/source.js';
import type { SheetOptions } from '../workbook/options.js';
import { damaged } from './faults.js';

/** As in a workbook that was zipped again. An archive can be made to hold itself, so there must be an end. */
const MAX_LAYERS = 2;
/** A frame, or one of the sixteen kinds of frame to skip, with which pzstd and others begin. */
const ZSTD = /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\cX)/;

/** Takes gzip, zstd and ZIP off `source`, whatever its name, and makes a workbook its sheet. */
export async function unpack(source: Source, options: SheetOptions): Promise<void> {
  await source.sniff();
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    const { bytes, signature, name, contentName } = source;
    if (startsWith(signature, '\x1f\x8b')) {
      await source.replace(gunzip(bytes, name), contentName);
    } else if (ZSTD.test(signature.toString('latin1', 0, 4))) {
      await source.replace((await import('./zstd.js')).unzstd(bytes, name), contentName);
    } else if (startsWith(signature, 'PK\x03\x04') || startsWith(signature, 'PK\x05\x06')) {
      await (await import('./zip.js')).unzip(source, options);
    }
  }
  refuseBinary(source.name, source.signature);
}

async function* gunzip(packed: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const { createGunzip } = await import('node:zlib');
  try {
    // A failure destroys the last stream, so it surfaces in the loop that reads it and not in the callback.
    yield* pipeline(packed, createGunzip({ chunkSize: READ_BYTES }), () => undefined);
  } catch (error) {
    throw error instanceof Error && 'code' in error && String(error.code).startsWith('Z_')
      ? damaged(name, 'gzip', error)
      : error;
  }
}
