import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folder, lookaside } from '../cli/run.js';

const { path, file } = folder();
const pages = ['README.md', 'docs/recipes.md'].map((name) =>
  readFileSync(new URL(`../../${name}`, import.meta.url), 'utf8'),
);
const recipes = pages.flatMap((page) =>
  [...page.matchAll(/^##? ([^\n]+)\n(?:(?!^#).)*?^```console\n(.*?)^```/gms)].map(([, title, lines]) => [title, lines]),
);

test.each(recipes)('the recipe "%s" prints what it shows', async (_, session) => {
  for (const [, line, shown] of session.matchAll(/^\$ (.*)\n((?:[^$].*\n)*)/gm)) {
    const [program, ...args] = line.split(' ');
    if (program === 'cat') {
      file(args[0], shown);
      continue;
    }
    const result = await lookaside(args.map((word) => (/\.(csv|jsonl|dict)$/.test(word) ? path(word) : word)));
    // The page leaves out the digits of scores, which a better score would change.
    const out = shown.includes('…') ? result.out.replace(/(?<=,0\.)\d+/g, '…') : result.out;
    expect({ ...result, out }, line).toEqual({ status: 0, out: shown, err: expect.not.stringContaining('warning') });
  }
});
