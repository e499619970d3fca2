import { rmSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { built, KINDS } from '../support/dictionaries.js';
import { scratch } from '../support/scratch.js';

const file = scratch();

function briefly() {
  const path = file();
  onTestFinished(() => rmSync(path));
  return path;
}

describe.each(KINDS)('%s', (kind) => {
  test('values on both sides of the offsets 2^31 and 2^32 are found', async () => {
    const COUNT = 4400;
    const bytes = Buffer.alloc(1_000_003);
    const stamp = (n) => [bytes.writeUInt32LE(n, 0), bytes.writeUInt32LE(n, bytes.length - 4)];
    function* entries() {
      for (let n = 0; n < COUNT; n++) {
        stamp(n);
        yield [`large ${n}`, bytes];
        yield [`large ${n}, then small`, n];
      }
    }
    const dictionary = await built(briefly(), entries(), { kind });
    expect(dictionary.info.bytes).toBeGreaterThan(2 ** 32);
    for (let n = 0; n < COUNT; n++) {
      stamp(n);
      const [large, small] = dictionary.getMany([`large ${n}`, `large ${n}, then small`]);
      expect([bytes.equals(large), small]).toEqual([true, n]);
    }
    await dictionary.verify();
  });

  test('more than 2^24 keys are all found', async () => {
    const COUNT = 2 ** 24 + 1000;
    function* entries() {
      for (let n = 0; n < COUNT; n++) yield { key: `${n}`, value: `v${n}`, weight: n };
    }
    const dictionary = await built(briefly(), entries(), { kind, suffixIndex: false });
    expect(dictionary.size).toBe(COUNT);
    let wrong = 0;
    for (let first = 0; first < COUNT; first += 8) {
      const keys = Array.from({ length: 8 }, (_, i) => `${first + i}`);
      wrong += dictionary.getMany(keys).filter((value, i) => value !== `v${first + i}`).length;
    }
    expect(wrong).toBe(0);
    if (kind === 'fst') expect(dictionary.complete('', { limit: 1 })[0].key).toBe(`${COUNT - 1}`);
  });
});
