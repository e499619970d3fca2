import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const file = scratch();
const read = (page) => fs.readFileSync(join(root, page), 'utf8');
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map((found) => found[1]);

/** A folder in which `lookaside` is installed. */
function project() {
  const folder = fs.mkdtempSync(file('project-'));
  fs.mkdirSync(join(folder, 'node_modules'));
  fs.symlinkSync(root, join(folder, 'node_modules/lookaside'));
  return folder;
}

/** Runs a page's JavaScript as one program. A line of the form `expression; // value` is checked. */
function runPage(page) {
  let checks = 0;
  const source = blocksOf(page, 'js')
    .join('\n')
    .replace(/^(.+); \/\/ (.+)$/gm, (_, expression, value) => {
      checks++;
      return `assert.deepStrictEqual(${expression}, ${value});`;
    });
  const cwd = project();
  fs.writeFileSync(join(cwd, 'page.mjs'), `import assert from 'node:assert';\n${source}`);
  return {
    printed: execFileSync(process.execPath, ['page.mjs'], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, FORCE_COLOR: '0' },
    }),
    checks,
  };
}

test("the README's example gives what it says", () => {
  expect(runPage('README.md')).toEqual({ printed: "Kraków { country: 'PL' }\n", checks: 2 });
});

test('the examples of matching give what they say', () => {
  expect(runPage('docs/matching.md').checks).toBeGreaterThan(8);
});

test('the examples of names give what they say', () => {
  expect(runPage('docs/names.md').checks).toBe(4);
});

test('the examples of keys and ranges give what they say', () => {
  expect(runPage('docs/keys.md').checks).toBeGreaterThan(4);
});

test('the examples of linking give what they say', () => {
  expect(runPage('docs/linking.md').checks).toBe(4);
});

test('the examples of lookups give what they say', () => {
  expect(runPage('docs/lookups.md').checks).toBeGreaterThan(4);
});

test('the examples of files from code give what they say', () => {
  expect(runPage('docs/files.md').checks).toBeGreaterThan(2);
});

test("the README's commands run", () => {
  const cwd = project();
  fs.writeFileSync(join(cwd, 'cities.csv'), 'name,population\nKraków,800000\nZürich,420000\n');
  fs.writeFileSync(join(cwd, 'orders.csv'), 'id,town\n1,Krakwo\n');
  const commands = blocksOf('README.md', 'sh').filter((block) => block.startsWith('lookaside'));
  const lines = commands.join('').trim().split('\n');
  const run = (line) => {
    const args = ['node_modules/lookaside/dist/cli/main.js', ...line.split(' ').slice(1)];
    return execFileSync(process.execPath, args, { cwd, stdio: 'pipe', encoding: 'utf8' });
  };
  for (const line of lines) run(line);
  expect(fs.readFileSync(join(cwd, 'enriched.csv'), 'utf8')).toMatch(/^1,Krakwo,.*Kraków,1$/m);
});

test('every link between the pages leads somewhere, and the README lists them all', () => {
  const docs = fs
    .readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`);
  const anchorsOf = (page) =>
    read(page)
      .match(/^#+ .*/gm)
      .map((line) =>
        line
          .replace(/^#+ /, '')
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  for (const page of ['README.md', 'CONTRIBUTING.md', ...docs]) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      expect(fs.existsSync(join(root, target)), `${page}: ${link}`).toBe(true);
      if (anchor) expect(anchorsOf(target), `${page}: ${link}`).toContain(anchor);
    }
  }
  expect(docs.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});
