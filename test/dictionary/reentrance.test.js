// Getters are the one way in which a program's code can run in the middle of a query.
import { build, open } from 'lookaside';
import { expect, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const numbers = (count) => Array.from({ length: count }, (_, n) => n);
const withGetter = (array, index, get) => Object.defineProperty(array, index, { get });

test.each([3, 50, 600])('a getter among %i keys may itself call getMany', async (count) => {
  const dictionary = await built(
    file(),
    numbers(count).map((n) => [`key ${n}`, n]),
  );
  const keys = withGetter(
    numbers(count).map((n) => `key ${n}`),
    1,
    () => `key ${dictionary.getMany(['key 2', 'key 1'])[1]}`,
  );
  expect(dictionary.getMany(keys)).toEqual(numbers(count));
});

test('so may one among the parts of a key', async () => {
  const dictionary = await built(
    file(),
    numbers(3).map((n) => [['a', `${n}`], n]),
  );
  const parts = withGetter(
    ['a', ''],
    1,
    () =>
      `${
        dictionary.getMany([
          ['a', '2'],
          ['a', '1'],
        ])[1]
      }`,
  );
  expect(dictionary.getMany([['a', '0'], parts, ['a', '2']])).toEqual([0, 1, 2]);
});

test('a getter that changes its answer does not disturb the other keys', async () => {
  const dictionary = await built(
    file(),
    numbers(50).map((n) => [`${n}`, n]),
  );
  let length = 0;
  const keys = withGetter(numbers(50).map(String), 0, () => 'x'.repeat(++length));
  expect(dictionary.getMany(keys)).toEqual([undefined, ...numbers(50).slice(1)]);
});

test.each(['get', 'has', 'longestPrefix'])(
  '%s is not answered by a dictionary that a getter has opened',
  async (method) => {
    const path = file();
    await build(
      path,
      [['a', 'b']].map((key) => ({ key })),
    );
    const dictionary = open(path);
    let other;
    const key = withGetter(['a', ''], 1, () => {
      dictionary.close();
      other ??= open(path);
      return 'b';
    });
    expect(() => dictionary[method](key)).toThrow(failure('CLOSED'));
    other.close();
  },
);

test('a getter in a value may run queries and builds of its own', async () => {
  const source = await built(file(), [['a', { nested: ['x'] }]]);
  const inner = [];
  const value = {
    first: 1,
    get second() {
      inner.push(built(file(), [['b', { other: 2 }]]));
      return source.get('a');
    },
  };
  expect((await built(file(), [['c', value]])).get('c')).toEqual({ first: 1, second: { nested: ['x'] } });
  for (const dictionary of await Promise.all(inner)) expect(dictionary.get('b')).toEqual({ other: 2 });
});
