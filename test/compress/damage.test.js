// Only `verify` reads the checksums, so a query may give wrong data. It may never crash, hang, or expand without bound.
import { build, LookasideError } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { openDamaged, SECTIONS } from '../support/damage.js';
import { KINDS } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { textOf } from './values.js';

const file = scratch();
const { records: RECORDS, symbols: SYMBOLS } = SECTIONS;

/** Builds a compressed file. The result opens a copy whose section of some type `change` has altered. */
async function damageable(entries, kind) {
  const path = file();
  await build(path, entries, { kind, compress: true });
  return (type, change) => openDamaged(path, file(), type, change);
}

describe.each(KINDS)('%s', (kind) => {
  test('any damage is at worst an error, and verify finds it', async () => {
    const random = seeded(5);
    const values = Array.from({ length: 300 }, () => textOf(random, 12));
    const entries = Array.from({ length: 500 }, (_, n) => ({ key: `${n}`, value: values[n % 300], weight: n % 2 }));
    const keys = entries.map(({ key }) => key);
    const damaged = await damageable(entries, kind);
    for (let round = 0; round < 40; round++) {
      const dictionary = damaged(round % 2 ? RECORDS : SYMBOLS, (section) => {
        if (round < 4) section.fill(round < 2 ? 0 : 0xff);
        else for (let blows = 1 + random(30); blows > 0; blows--) section[random(section.length)] ^= 1 + random(255);
      });
      for (const use of [() => dictionary.getMany(keys), () => [...dictionary.entries()], () => dictionary.get('7')]) {
        try {
          use();
        } catch (error) {
          expect(error).toBeInstanceOf(LookasideError);
        }
      }
      await expect(dictionary.verify()).rejects.toThrow(failure('CORRUPT'));
    }
  });

  test('a value cannot claim more than its codes spell, or refer to itself', async () => {
    const text = textOf(seeded(6), 4000);
    const entries = ['a', 'b'].map((key) => ({ key, value: text, weight: 1 }));
    const damaged = await damageable(entries, kind);
    // The records start with that value: three bytes of head, and three of length.
    const claiming = (length) => damaged(RECORDS, (records) => records.set(length, 3));
    expect(() => claiming([0xff, 0xff, 0xff, 0x7f]).get('a')).toThrow(failure('CORRUPT', 'longer than its codes'));
    expect(() => claiming([0xc0, 0xb8, 0x03]).get('a')).toThrow(failure('CORRUPT', 'codes end before it does'));
    const circular = damaged(RECORDS, (records) => records.set([0x87]));
    expect(() => circular.get('a')).toThrow(failure('CORRUPT', 'refers to another'));
  });
});
