// Stored MessagePack is what msgpackr 2.1.4 writes, which is why that version is the peer here.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { addExtension, Packr } from 'msgpackr';
import { expect, test } from 'vitest';
import { ByteWriter } from '../../dist/values/byte-writer.js';
import { ValueDecoder } from '../../dist/values/decoder.js';
import { ValueEncoder } from '../../dist/values/encoder.js';
import { Tag } from '../../dist/values/tags.js';
import { built } from '../support/dictionaries.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const around = (edges) => edges.flatMap((edge) => [edge - 1, edge, edge + 1]);
const LENGTHS = around([1, 11, 16, 32, 64, 86, 128, 256, 512, 21_845, 65_536]);
const INTEGERS = around([32, 64, 128, 256, 2 ** 15, 2 ** 16, 2 ** 31, 2 ** 32, 2 ** 53]).flatMap((n) => [n, -n]);
const TIMES = around([0, 1000, -1000, 2 ** 32 * 1000, 2 ** 34 * 1000, 8.64e15 - 1, 1 - 8.64e15]);

/** Checks that `values`, one after another in one file, get the peer's bytes and come back equal. */
function agree(values) {
  const encoder = new ValueEncoder();
  const peer = new Packr({ structures: [], maxSharedStructures: 4097, useToJSON: false });
  for (const value of values) {
    const out = new ByteWriter(8);
    const tag = encoder.encode([value], out);
    if (tag === Tag.MessagePack) expect(out.written().toString('hex')).toBe(peer.pack([value]).toString('hex'));
    const decoded = new ValueDecoder(encoder.shapes).decode(tag, new Uint8Array(out.written()), 0, out.length);
    expect(decoded).toEqual([value]);
  }
  expect(JSON.stringify(encoder.shapes)).toBe(JSON.stringify(peer.structures));
}

test('every type is spelled as the peer spells it, on both sides of every change of width', () => {
  agree([null, undefined, true, false, 0, 0.5, Number.NaN, -Infinity, 0n, 2n ** 63n - 1n, -(2n ** 63n), ...INTEGERS]);
  agree(TIMES.map((time) => new Date(time)));
  agree(LENGTHS.flatMap((length) => ['a', 'ż', '東', '🙂'].map((char) => char.repeat(length))));
  agree(LENGTHS.flatMap((length) => [new Uint8Array(length).fill(7), new Array(length).fill(1)]));
  agree([
    {},
    { constructor: 1, hasOwnProperty: 2, toJSON: 3 },
    ...Array.from({ length: 200 }, (_, n) => ({ [n]: {} })),
  ]);
});

test('random values are too', () => {
  const scalar = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 40 }),
    fc.string({ maxLength: 80, size: 'max' }),
    fc.double(),
    fc.integer(),
    fc.date({ noInvalidDate: true }),
    fc.uint8Array(),
  );
  const value = fc.anything({ key: fc.constantFrom('a', 'b', 'é', '', '1'), values: [scalar], withBigInt: true });
  fc.assert(fc.property(fc.array(value, { maxLength: 20 }), agree), { seed: 13, numRuns: 150 });
});

test('damaged bytes give an error, and are never read beyond their end', () => {
  const encoder = new ValueEncoder();
  const out = new ByteWriter(8);
  encoder.encode([{ a: 'text', b: [new Date(-1), new Date(1), 1n, Uint8Array.of(1), undefined, 300, 'żółw'] }], out);
  const decoder = new ValueDecoder(encoder.shapes);
  const bytes = new Uint8Array(out.written());
  for (let end = 0; end < bytes.length; end++) {
    expect(() => decoder.decode(Tag.MessagePack, bytes, 0, end)).toThrow('ends too soon');
  }
  for (const damaged of [[0x41], [0x7f, 0xff], [0xa1, 0xff], [0xd4, 1, 0], [0xdd, 0xff, 0xff, 0xff, 0xff], [1, 1]]) {
    expect(() => decoder.decode(Tag.MessagePack, Uint8Array.from(damaged), 0, damaged.length)).toThrow();
  }
});

// Last, because an extension cannot be taken back.
test("the program's own msgpackr extensions change neither what is stored nor what is read", async () => {
  const entries = [['a', { when: new Date(1e12), bytes: Uint8Array.of(1) }]];
  const [before, after] = [file(), file()];
  const old = await built(before, entries);
  addExtension({ Class: Date, type: 1, write: String, read: () => 'wrong' });
  addExtension({ type: 0xff, unpack: () => 'wrong' });
  await built(after, entries);
  expect(readFileSync(after)).toEqual(readFileSync(before));
  expect(old.get('a')).toEqual(entries[0][1]);
});
