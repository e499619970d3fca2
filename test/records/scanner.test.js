import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { afterLastRow, RowScanner } from '../../dist/files/read/csv/scanner.js';
import { chunksOf } from '../../dist/files/read/text/chunks.js';
import { failure } from '../support/errors.js';
import { inPieces, read } from './read.js';

const runs = (numRuns) => ({ seed: 20240611, numRuns });
const delimiters = fc.constantFrom(',', ';', '\t', '|', '\x01');
const soup = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 14 });
const cell = soup('a', 'bcdefgh', 'ó', '東', '🙂', '"', ',', ';', '\t', '|', '\n', '\r', '\r\n', ' ', '\0', '\v', '-');

/** Well-formed tables, with every line end and with needless quotes here and there. */
const tables = fc
  .tuple(
    delimiters,
    fc.array(fc.tuple(fc.array(fc.tuple(cell, fc.boolean()), { minLength: 1, maxLength: 20 }), fc.nat(2)), {
      maxLength: 5,
    }),
    fc.boolean(),
  )
  .map(([delimiter, rows, finalLineEnd]) => {
    const write = ([text, quote]) =>
      quote || /^$|["\r\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
    const text = rows.map(([cells, end]) => cells.map(write).join(delimiter) + ['\n', '\r\n', '\r'][end]).join('');
    return { delimiter, text: finalLineEnd ? text : text.replace(/\r?\n$|\r$/, '') };
  });

/** The rows of some chunks with their lines, and the line of the fault that ended them, if any. */
function scan(chunks, dialect) {
  const rows = [];
  let line = 0;
  for (const chunk of chunks) {
    const scanner = new RowScanner(chunk, dialect, false);
    try {
      while (scanner.next()) rows.push([line + scanner.line, scanner.cells()]);
    } catch (error) {
      return [...rows, [line + error.line, error.message]];
    }
    line += scanner.lines;
  }
  return rows;
}

function expectEveryCutToAgree(text, delimiter) {
  const bytes = Buffer.from(text);
  const dialect = { delimiter: delimiter.charCodeAt(0), quotes: true };
  const whole = JSON.stringify(scan([bytes], dialect));
  const cuts = new Set(
    Array.from({ length: bytes.length + 1 }, (_, end) => afterLastRow(bytes.subarray(0, end), dialect)),
  );
  for (const cut of cuts)
    expect(JSON.stringify(scan([bytes.subarray(0, cut), bytes.subarray(cut)], dialect))).toBe(whole);
  return cuts;
}

describe('the CSV scanner', () => {
  test('reads what csv-parse reads', () => {
    const agrees = ({ delimiter, text }) => {
      const rows = scan([Buffer.from(text)], { delimiter: delimiter.charCodeAt(0), quotes: true });
      const expected = parse(text, { delimiter, record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true });
      expect(rows.map(([, cells]) => cells)).toEqual(expected);
    };
    fc.assert(fc.property(tables, agrees), runs(500));
  });

  test('gives the same rows and lines wherever a read ends, and cuts after every row', () => {
    const agrees = ({ delimiter, text }) => {
      const cuts = expectEveryCutToAgree(text, delimiter);
      const scanner = new RowScanner(Buffer.from(text), { delimiter: delimiter.charCodeAt(0), quotes: true }, false);
      while (scanner.next()) if (scanner.bytes[scanner.after - 1] === 10) expect(cuts).toContain(scanner.after);
    };
    fc.assert(fc.property(tables, agrees), runs(200));
  });

  test('gives the same rows or the same fault wherever a read of broken text ends', () => {
    const broken = fc.array(soup('a', '"', '""', ',', '\t', '\n', '\r', ' '), { maxLength: 4 }).map((a) => a.join(''));
    fc.assert(
      fc.property(
        broken,
        fc.constantFrom(',', '\t', ' '),
        (text, delimiter) => void expectEveryCutToAgree(text, delimiter),
      ),
      runs(5000),
    );
  });

  test('gives the same rows for any sizes of pieces and chunks', async () => {
    const size = fc.integer({ min: 1, max: 60 });
    const agrees = async ({ delimiter, text }, pieces, chunkSize) => {
      const dialect = { delimiter: delimiter.charCodeAt(0), quotes: true };
      const chunks = [];
      const cut = (bytes) => afterLastRow(bytes, dialect);
      for await (const chunk of chunksOf(inPieces(text, pieces), cut, chunkSize)) chunks.push(Buffer.from(chunk));
      expect(scan(chunks, dialect)).toEqual(scan([Buffer.from(text)], dialect));
    };
    await fc.assert(fc.asyncProperty(tables, size, size, agrees), runs(100));
  });
});

describe('quotes that break the rules', () => {
  test('are text inside a cell', async () => {
    const { rows, warnings } = await read('a,b\n5" pipe,x\n3" nail,y\n', { format: 'csv' });
    expect(rows.map(([first]) => first)).toEqual(['5" pipe', '3" nail']);
    expect(warnings).toEqual([]);
  });

  test('are text, with a warning, around part of a cell', async () => {
    const { rows, warnings } = await read('a,b\n"Weird Al" Yankovic,x\n', { format: 'csv' });
    expect(rows).toEqual([['"Weird Al" Yankovic', 'x']]);
    expect(warnings).toEqual([expect.stringContaining('line 2 has a quote')]);
  });

  test('are text in TSV when never closed', async () => {
    const { rows } = await read('a\tb\n"Rocky\t1\nsay "hi" now\t2\n"End\t3\n');
    expect(rows.map(([first]) => first)).toEqual(['"Rocky', 'say "hi" now', '"End']);
  });

  test('draw a warning in TSV where two of them enclose rows, and --no-quotes keeps the rows', async () => {
    const text = 'a\tb\n"Rocky\t1\n12"\t2\n';
    expect((await read(text)).warnings).toEqual([expect.stringMatching(/line 2 .* --no-quotes/)]);
    expect((await read(text, { quotes: false })).rows).toHaveLength(2);
  });

  test.each(['a,b\n"x\ny",1\n"open,2\nz,3\n', 'a,b\n"x\ny",1\n"open,2\nz,"3"\n'])('stop CSV: %j', async (text) => {
    await expect(read(text, { format: 'csv', chunks: 5 })).rejects.toEqual(
      failure('BAD_INPUT', /line 4: .* never closed/),
    );
  });
});

describe('limits', () => {
  test('a quote that stays open for 64 MiB is refused without reading on', async () => {
    const filler = Buffer.from('x,y\n'.repeat(2 ** 18));
    const endless = inPieces('a,b\n1,2\n"').flatMap(function* (start) {
      for (yield start; ; ) yield filler;
    });
    await expect(read(endless, { format: 'csv' })).rejects.toEqual(failure('LIMIT', /line 3: .* 64 MiB.* quote/));
  });

  test('a long cell passes', async () => {
    const long = 'line\n'.repeat(2 ** 20);
    const { rows } = await read(`a,b\n1,"${long}"\n2,3\n`, { format: 'csv' });
    expect(rows.map((row) => row[1].length)).toEqual([long.length, 1]);
  });

  test('a row of endless cells is refused', async () => {
    const text = `a,b\n${','.repeat(2 ** 18)}\n`;
    await expect(read(text, { delimiter: 44 })).rejects.toEqual(failure('LIMIT', 'line 2: the row has more than'));
  });
});
