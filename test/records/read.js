import { Readable } from 'node:stream';
import { RowScanner } from '../../dist/files/read/csv/scanner.js';
import { withInput } from '../../dist/files/read/input.js';
import { forEachRecord } from '../../dist/files/read/json/lines.js';
import { forCommand } from '../../dist/remedies.js';

/** A stream of `content` in pieces of `size` bytes. */
export function inPieces(content, size = 65536) {
  const bytes = Buffer.from(content);
  const pieces = [];
  for (let at = 0; at < bytes.length; at += size) pieces.push(bytes.subarray(at, at + size));
  return Readable.from(pieces);
}

/** Reads `content` (or the file `path`) through the input layer: its columns, its rows and the warnings. */
export async function read(content, { path = '-', pieces, chunks = 65536, ...options } = {}) {
  const warnings = [];
  const stdin = content instanceof Readable ? content : inPieces(content, pieces);
  const warn = (wording) => warnings.push(forCommand(wording));
  const result = await withInput(path, { ...options, stdin, warn }, async (input) => {
    const rows = [];
    if (input.kind === 'parquet') {
      for await (const batch of input.batches()) rows.push(...batch);
      return { rows };
    }
    for await (const chunk of input.chunks(chunks)) {
      if (input.kind === 'json') {
        input.position.advance(forEachRecord(chunk, (record) => rows.push(record)));
        continue;
      }
      const scanner = new RowScanner(chunk, input.layout.dialect, true);
      while (scanner.next()) if (!scanner.isEmptyFrom(0)) rows.push(scanner.cells());
      input.position.advance(scanner.lines, scanner.tally);
    }
    return { columns: input.layout?.columns, rows };
  });
  return { ...result, warnings };
}
