import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { inProject } from '../support/process.js';
import { scratch } from '../support/scratch.js';

const path = scratch();
const run = (...args) => execFileSync(process.execPath, args, inProject).toString().trim().split('\n');

test('moving averages', () => {
  expect(run('examples/moving-averages.js')).toEqual([
    'ACME 2024-03-04 10.00',
    'ACME 2024-03-05 11.00',
    'ACME 2024-03-06 12.00',
    'ACME 2024-03-07 14.33',
    'INIT 2024-03-05 50.00',
    'INIT 2024-03-06 51.00',
  ]);
});

test('counting places on the pool', () => {
  run('examples/places/build.js', path('places.dict'));
  expect(run('examples/places/on-pool.js', path('places.dict'), 'examples/places/texts.txt')).toEqual([
    'Buenos Aires\t1',
    'Kraków\t2',
    'New York City\t1',
    'São Paulo\t2',
    'Tokyo\t1',
    'Vienna\t2',
    'Warsaw\t3',
  ]);
});
