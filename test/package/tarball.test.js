// The packed tarball, installed with scripts off, as npm 12 and pnpm do by default.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { npmPackage } from '../../scripts/tools/peers.js';
import { scratch } from '../support/scratch.js';
import { ANSWERS, Consumer, checkout } from './consumer.js';

/** The first is the oldest that package.json admits. */
const NODES = ['20.19.0', '22.24.0', '24.23.0'];
const PLATFORM = `${process.platform}-${process.arch}`;
const PREBUILT = `prebuilds/${PLATFORM}/lookaside.node`;

const app = new Consumer(scratch()('an app'));
const tool = (name) => join(checkout, 'node_modules/.bin', name);
let tarball;

beforeAll(() => {
  [tarball] = Object.values(JSON.parse(app.run('npm', 'pack', '--json', '--foreground-scripts=false', checkout)));
  app.install('--ignore-scripts', `./${tarball.filename}`, '@types/node@20.19.43');
  writeFileSync(app.path('cities.csv'), 'name,country\nKraków,PL\nPorto,PT\n');
  writeFileSync(app.path('orders.csv'), 'id,town\n1,Krakwó\n');
});

describe('the tarball', () => {
  test('holds what runs and what compiles, and nothing else', () => {
    const wanted = [
      /^(package\.json|README\.md|LICENSE|binding\.gyp|scripts\/(install|compile-addon)\.js)$/,
      /^dist\/.+\.(c?js|d\.c?ts)$/,
      /^dist\/values\/zstd\.(wasm|LICENSE)$/,
      /^native\/(.+\.(cpp|h|inc)|sources\.js)$/,
      /^src\/synonyms\/\w+\.txt$/,
      /^python\/(pyproject\.toml|lookaside_spark\/(\w+\.py|py\.typed))$/,
    ];
    const paths = tarball.files.map((file) => file.path);
    expect(paths.filter((path) => !wanted.some((pattern) => pattern.test(path)))).toEqual([PREBUILT]);
    expect(paths).toContain('src/synonyms/companies.txt');
    expect(tarball.size).toBeLessThan(2 * 2 ** 20);
    expect(tarball.files.find((file) => file.path === 'dist/cli/main.js').mode & 0o111).toBe(0o111);
  });

  test('has a stripped addon that needs no more than glibc 2.34 and the libstdc++ of GCC 11', () => {
    const elf = app.run('readelf', '--sections', '--version-info', `node_modules/lookaside/${PREBUILT}`);
    const newest = (prefix) => Math.max(...elf.match(new RegExp(`(?<=Name: ${prefix}\\.)\\d+`, 'g')).map(Number));
    expect(elf).not.toContain('.symtab');
    expect(newest('GLIBC_2')).toBeLessThanOrEqual(34);
    expect(newest('GLIBCXX_3.4')).toBeLessThanOrEqual(29);
    expect(newest('CXXABI_1.3')).toBeLessThanOrEqual(13);
  });

  test('passes publint', () => {
    expect(app.run(tool('publint'), '--strict', tarball.filename)).toContain('All good');
  });

  test('passes attw', () => {
    // The profile leaves out TypeScript's resolutions from before `exports` and `require` of ES modules.
    expect(app.attempt([tool('attw'), '--profile=esm-only', tarball.filename])).toMatchObject({ status: 0 });
  });

  test('has an install script that needs no compiler where the prebuilt addon loads', () => {
    const script = app.attempt([process.execPath, 'node_modules/lookaside/scripts/install.js'], { PATH: '' });
    expect(script).toMatchObject({ status: 0, stderr: '' });
  });
});

describe('strict TypeScript', () => {
  const STRICT = ['--strict', '--exactOptionalPropertyTypes', '--noUncheckedIndexedAccess', '--types', 'node'];
  const compilers = { 5: () => join(npmPackage('typescript', '5.9.3'), 'bin/tsc'), 7: () => tool('tsc') };

  test.each([5, 7])('%i compiles the main job, and checks our declarations too', (version) => {
    const output = ['--module', 'nodenext', '--target', 'es2022', '--lib', 'es2022', '--outDir', `ts${version}`];
    app.run(compilers[version](), ...STRICT, ...output, 'typed.mts');
    expect(app.answers(`ts${version}/typed.mjs`)).toEqual(ANSWERS);
  });
});

describe.each(NODES)('Node.js %s', (version) => {
  let node;
  beforeAll(() => {
    node = join(npmPackage(`node-${PLATFORM}`, version), 'bin/node');
    expect(execFileSync(node, ['--version'], { encoding: 'utf8' })).toBe(`v${version}\n`);
  });

  test.each(['main.mjs', 'main.cjs', 'ts7/typed.mjs'])('runs %s', (program) => {
    expect(app.answers(program, node)).toEqual(ANSWERS);
  });

  test('runs the command', () => {
    const lookaside = (line) => app.run(node, 'node_modules/.bin/lookaside', ...line.split(' '));
    lookaside('build cities.csv -o towns.dict --value country');
    expect(lookaside('enrich orders.csv --dict towns.dict --on town --match fuzzy --threads 2')).toBe(
      'id,town,towns,towns_key,towns_distance\n1,Krakwó,PL,Kraków,1\n',
    );
  });
});

test('the command runs by its name', () => {
  expect(app.run('node_modules/.bin/lookaside', '--version')).toBe(`${tarball.version}\n`);
});

test.each(['lookaside', 'lookaside/jobs'])('importing %s loads no command, Parquet or connector code', (name) => {
  const urls = JSON.parse(app.run(process.execPath, 'loaded.mjs', name));
  expect(urls).toContainEqual(expect.stringContaining('lookaside/dist/addon.js'));
  const heavy = /dist\/(cli|records|connectors)\/|node_modules\/(commander|hyparquet|iconv-lite|piscina)/;
  expect(urls.filter((url) => heavy.test(url))).toEqual([]);
});

test('importing lookaside/files loads neither the command nor the reader of a format that may not be met', () => {
  const urls = JSON.parse(app.run(process.execPath, 'loaded.mjs', 'lookaside/files'));
  expect(urls).toContainEqual(expect.stringContaining('lookaside/dist/files/read/input.js'));
  expect(urls.filter((url) => /dist\/cli\/|node_modules\/(?!lookaside)/.test(url))).toEqual([]);
});

describe.each([
  ['esm', 'main.mjs'],
  ['cjs', 'main.cjs'],
])('a bundle in %s', (format, program) => {
  const bundle = (external) => {
    const outfile = app.path('bundles', program);
    const settings = { bundle: true, platform: 'node', logLevel: 'error' };
    buildSync({ ...settings, format, external, outfile, entryPoints: [app.path(program)] });
    return outfile;
  };

  test('says what to mark external', () => {
    const { status, stderr } = app.attempt([process.execPath, bundle([])]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^LookasideError: .*mark 'lookaside' as external/m);
  });

  test('runs once that is done', () => {
    expect(app.answers(bundle(['lookaside']))).toEqual(ANSWERS);
  });
});
