import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { open } from 'lookaside';
import { groupSort, hashJoin, sideInput } from 'lookaside/jobs';
import { afterEach, describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { check, collect, counting, groupsOf, slowly, TINY, textKey } from './model.js';

const tmpDir = scratch()('spills');
mkdirSync(tmpDir);
afterEach(() => expect(readdirSync(tmpDir)).toEqual([]));

async function withSide(entries, options, use) {
  const side = await sideInput(entries, { ...options, tmpDir });
  try {
    await use(side);
  } finally {
    side.close();
  }
}

describe('sideInput', () => {
  test('is a hash dictionary that is deleted on close, while other handles go on', async () => {
    const side = await sideInput(groupSort([['k', { n: 1 }]]), { tmpDir });
    expect(side.info.kind).toBe('hash');
    expect(readdirSync(tmpDir)).toHaveLength(1);
    const other = open(side.handle);
    side[Symbol.dispose]();
    side.close();
    expect(() => side.get('k')).toThrow(failure('CLOSED'));
    expect(other.get('k')).toEqual({ n: 1 });
    other.close();
  });

  test('takes the options of build', () =>
    withSide(['Łódź'], { kind: 'fst', fold: ['case', 'accents'], shards: 3 }, (side) => {
      expect(side.fuzzy('lodx')).toMatchObject([{ key: 'Łódź', distance: 1 }]);
    }));

  test('refuses an identical repeat', async () => {
    await expect(sideInput(['k', 'j', 'k'], { tmpDir })).rejects.toEqual(failure('DUPLICATE_KEY', /row 1 .* row 3/));
  });

  test('is deleted when the process ends without closing it', () => {
    const script = "(await import('lookaside/jobs')).sideInput(['k']).then((side) => console.log(side.handle.path))";
    const env = { ...process.env, TMPDIR: tmpDir };
    expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], { env }).toString()).toContain(tmpDir);
  });
});

describe('hashJoin', () => {
  const value = fc.constantFrom(0, '', null, false, 'text', [1, 2], { a: 1 });
  const pairs = (maxLength) => fc.array(fc.tuple(textKey, value), { maxLength, size: 'max' });
  const options = fc.record({
    kind: fc.constantFrom('hash', 'fst'),
    duplicates: fc.constantFrom('collect', 'first'),
    shards: fc.constantFrom(1, 2),
  });

  test.each(['inner', 'left', 'full', 'semi', 'anti'])('%s equals the model', async (how) => {
    await check(
      fc.asyncProperty(pairs(600), pairs(40), options, fc.boolean(), (left, right, built, async) =>
        withSide(right, { ...built, ...TINY }, async (side) => {
          const kept = built.duplicates === 'collect' ? Infinity : 1;
          const groups = new Map(groupsOf(right).map(([key, values]) => [key, values.slice(0, kept)]));
          const expected = left.flatMap(([key, a]) => {
            if (how === 'semi' || how === 'anti') return groups.has(key) === (how === 'semi') ? [[key, a]] : [];
            return (groups.get(key) ?? (how === 'inner' ? [] : [undefined])).map((b) => [key, [a, b]]);
          });
          const rest = [...groups].filter(([key]) => how === 'full' && !left.some((pair) => pair[0] === key));
          const rows = await collect(hashJoin(async ? slowly(left) : left, side, { how, tmpDir }));
          expect(rows.slice(0, expected.length)).toEqual(expected);
          expect(groupsOf(rows.slice(expected.length))).toEqual(
            rest.map(([key, values]) => [key, values.map((b) => [undefined, b])]),
          );
        }),
      ),
      12,
    );
  });

  test.each(['hash', 'fst'])('a full join with a folded %s leaves the spellings that get did not pick', (kind) => {
    const entries = ['Łódź', 'Lodz', 'LODZ', 'Kraków'].map((key, i) => ({ key, value: key, weight: i === 0 ? 9 : 0 }));
    return withSide(entries, { kind, fold: ['case', 'accents'] }, async (side) => {
      const left = ['lodz', 'LODZ'].map((key) => [key, 1]);
      const rows = await collect(hashJoin(left, side, { how: 'full', tmpDir }));
      expect(rows.map(([key, [a, b]]) => `${key} ${a} ${b}`).sort()).toEqual([
        'Kraków undefined Kraków',
        'LODZ 1 LODZ',
        'Lodz undefined Lodz',
        'lodz 1 Łódź',
      ]);
    });
  });

  test('a full join reads a Sparkey store too', () =>
    withSide(
      ['a', 'b'].map((key) => [key, key]),
      { kind: 'sparkey' },
      async (side) => {
        expect(await collect(hashJoin([['b', 1]], side, { how: 'full', tmpDir }))).toEqual([
          ['b', [1, 'b']],
          ['a', [undefined, 'a']],
        ]);
      },
    ));

  test('takes the output of another job, up to its failure', () =>
    withSide(['k'], {}, async (side) => {
      const sorted = groupSort(counting(1000, (i) => ['k', i]));
      const seen = [];
      const joined = hashJoin(
        sorted.mapValues((i) => (i < 700 ? i : BigInt(0.5))),
        side,
        { how: 'semi' },
      );
      await expect(async () => {
        for await (const [, i] of joined) seen.push(i);
      }).rejects.toThrow(RangeError);
      expect(seen).toEqual([...counting(700, Number)]);
    }));

  test('joins keys that are not text', () => {
    const [a, b] = [new Uint8Array([255]), new Uint8Array([254])];
    return withSide([a, b], {}, async (side) => {
      expect(await collect(hashJoin([[a, 1]], side, { how: 'full', tmpDir }))).toEqual([
        [a, [1, true]],
        [b, [undefined, true]],
      ]);
    });
  });

  test('a stream that pauses does not hold back its rows, and a break ends it', () =>
    withSide(['k'], {}, async (side) => {
      const stream = new PassThrough({ objectMode: true });
      stream.write(['k', 1]);
      for await (const [, [count]] of hashJoin(stream, side, { how: 'full', tmpDir })) {
        if (count === 3) break;
        stream.write(['k', count + 1]);
      }
      expect(stream.destroyed).toBe(true);
    }));

  test.each([(source) => source, slowly])('reads little ahead, and a break closes the source (%#)', (wrap) =>
    withSide(['k'], {}, async (side) => {
      let read = 0;
      const source = counting(Infinity, () => ['k', read++]);
      for await (const _ of hashJoin(wrap(source), side)) {
        await new Promise((resolve) => setTimeout(resolve, 20));
        break;
      }
      expect(read).toBeLessThan(1000);
      expect(source.next().done).toBe(true);
    }),
  );

  test('gives the rows before a bad one, and names that', () =>
    withSide(['k'], {}, async (side) => {
      const rows = hashJoin(
        [
          ['k', 1],
          [7, 1],
        ],
        side,
      )[Symbol.asyncIterator]();
      expect((await rows.next()).value).toEqual(['k', [1, true]]);
      await expect(rows.next()).rejects.toEqual(failure('BAD_INPUT', 'row 2: the key is 7'));
    }));

  test('wrong arguments throw at once', () =>
    withSide([], {}, (side) => {
      expect(() => hashJoin([], new Map())).toThrow(TypeError);
      expect(() => hashJoin([], side, { how: 'right' })).toThrow(RangeError);
      side.close();
      expect(() => hashJoin([], side)).toThrow(failure('CLOSED'));
    }));
});
