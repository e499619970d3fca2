// What each prebuilt addon asks of its system, as LLVM's tools read it. For macOS, this is all that can be checked here.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { beforeAll, describe, expect, test } from 'vitest';
import { npmPackage } from '../../scripts/tools/peers.js';
import { scratch } from '../support/scratch.js';
import { TARBALL } from './tarball.js';

const file = scratch();
const addon = (name) => file(`package/prebuilds/${name}/lookaside.node`);
const read = (tool, name, ...flags) => execFileSync(tool, [...flags, addon(name)], { encoding: 'utf8' });
const all = (pattern, text) => [...text.matchAll(pattern)].map(([, found]) => found);

beforeAll(() => execFileSync('tar', ['-xzf', TARBALL, '-C', file('')]));

test('the tarball has an addon for each platform, and runs nothing as it is installed', () => {
  expect(readdirSync(file('package/prebuilds')).sort()).toEqual([
    ...['darwin-arm64', 'darwin-x64', 'linux-arm64', 'linux-arm64-musl', 'linux-x64', 'linux-x64-musl'],
    'win32-x64',
  ]);
  const { scripts, gypfile } = JSON.parse(readFileSync(file('package/package.json'), 'utf8'));
  expect([Object.keys(scripts), gypfile]).toEqual([['compile'], false]);
});

test.each(['linux-x64', 'linux-arm64'])('%s needs nothing but glibc 2.28, and lends nothing', (name) => {
  const headers = read('llvm-objdump', name, '--private-headers');
  for (const library of all(/NEEDED +(\S+)/g, headers)) expect(library).toMatch(/^(lib(c|m|dl|pthread)\.so|ld-linux)/);
  expect(Math.max(...all(/GLIBC_2\.(\d+)/g, headers).map(Number))).toSatisfy((minor) => minor > 2 && minor <= 28);
  const lent = read('llvm-nm', name, '--dynamic', '--defined-only', '--just-symbol-name').trim().split('\n');
  expect(lent.sort()).toEqual(['napi_register_module_v1', 'node_api_module_get_api_version_v1']);
});

test('win32-x64 needs only what Windows brings', () => {
  const libraries = all(/DLL Name: (\S+)/g, read('llvm-objdump', 'win32-x64', '--private-headers'));
  expect(libraries.filter((name) => !name.startsWith('api-ms-win-'))).toEqual(['KERNEL32.dll']);
});

describe.each([
  ['darwin-arm64', 'ARM64'],
  ['darwin-x64', 'X86_64'],
])('%s', (name, processor) => {
  test('is for its processor, and for macOS 11', () => {
    const headers = read('llvm-objdump', name, '--macho', '--private-headers');
    expect(headers).toMatch(new RegExp(`MH_MAGIC_64 +${processor} +ALL .* DYLIB`));
    expect(headers).toMatch(/platform macos\s+sdk \S+\s+minos 11\.0\s/);
  });

  test('takes Node-API 8 from its host, all else from libSystem, and registers itself', () => {
    const { v8 } = createRequire(import.meta.url)(npmPackage('node-api-headers', '1.9.0')).symbols;
    const imports = read('llvm-objdump', name, '--macho', '--bind', '--lazy-bind');
    const fromHost = all(/ flat-namespace +_(\S+)/g, imports);
    expect(fromHost).toContain('napi_create_function');
    expect([...v8.js_native_api_symbols, ...v8.node_api_symbols]).toEqual(expect.arrayContaining(fromHost));
    expect(new Set(all(/^__DATA.* (\S+) +\S+$/gm, imports))).toEqual(new Set(['flat-namespace', 'libSystem']));
    expect(read('llvm-objdump', name, '--macho', '--exports-trie')).toMatch(/ _napi_register_module_v1$/m);
  });
});

test('darwin-arm64, which macOS loads only if signed, has an ad hoc signature that fits every page', () => {
  const bytes = readFileSync(addon('darwin-arm64'));
  const headers = read('llvm-objdump', 'darwin-arm64', '--macho', '--private-headers');
  const start = Number(/LC_CODE_SIGNATURE\s+cmdsize \d+\s+dataoff (\d+)/.exec(headers)[1]);
  // A list of blobs, whose first is the code directory. Their numbers are big-endian.
  const directory = bytes.subarray(start + bytes.readUInt32BE(start + 16));
  const [magic, , , flags, hashesAt, , , pages, limit] = Array.from({ length: 9 }, (_, i) =>
    directory.readUInt32BE(4 * i),
  );
  const pageBytes = 2 ** directory[39];
  expect({ magic, adHoc: flags & 2, limit, pages }).toEqual({
    magic: 0xfade0c02,
    adHoc: 2,
    limit: start,
    pages: Math.ceil(start / pageBytes),
  });
  for (let page = 0; page < pages; page++) {
    const hash = createHash('sha256').update(bytes.subarray(page * pageBytes, Math.min((page + 1) * pageBytes, limit)));
    expect(directory.toString('hex', hashesAt + 32 * page, hashesAt + 32 * (page + 1))).toBe(hash.digest('hex'));
  }
});
