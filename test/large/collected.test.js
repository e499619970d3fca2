import { expect, test } from 'vitest';
import { KINDS } from '../support/dictionaries.js';
import { runScript } from '../support/process.js';
import { scratch } from '../support/scratch.js';

const file = scratch();

const OPTIONS = [...KINDS.map((kind) => ({ kind })), { compress: true }];

test.each(OPTIONS)('%o: collecting 200 MB under one key takes no more memory than under many', (options) => {
  const source = `
    import { build } from 'lookaside';
    const [, path, keys] = process.argv;
    function* entries() {
      for (let n = 0; n < 200_000; n++) yield [String(n % keys), String(n).padEnd(1000)];
    }
    await build(path, entries(), { ...${JSON.stringify(options)}, duplicates: 'collect', memoryBytes: 16 << 20 });
    console.log(1024 * process.resourceUsage().maxRSS);`;
  const peak = (keys) => runScript(source, [file(), String(keys)]);
  expect(peak(1)).toBeLessThan(peak(10_000) + 30e6);
});
