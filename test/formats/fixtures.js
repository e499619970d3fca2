// The files that the original libraries wrote, and what must be read from them.
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { open } from 'lookaside';
import { onTestFinished } from 'vitest';

const pathOf = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
const contentOf = (path) => (existsSync(path) ? readFileSync(path) : gunzipSync(readFileSync(`${path}.gz`)));
const rowsOf = (path) =>
  contentOf(path)
    .toString()
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const namesIn = (folder) => readdirSync(pathOf(folder)).flatMap((name) => /^(.*)\.expected\./.exec(name)?.[1] ?? []);

export const KEYVI = namesIn('keyvi');
export const SPARKEY = namesIn('sparkey');

export const keyviPath = (name) => pathOf(`keyvi/${name}.kv`);
export const sparkeyPath = (name) => pathOf(`sparkey/${name}`);
export const bytesOf = (text, encoding) => new Uint8Array(Buffer.from(text, encoding));

/** Opens a dictionary until the calling test ends. */
export function opened(path, options) {
  const dictionary = open(path, options);
  onTestFinished(() => dictionary.close());
  return dictionary;
}

/** Copies a keyvi fixture to `path`, unpacked, and returns that. */
export function copyKeyvi(name, path) {
  writeFileSync(path, contentOf(keyviPath(name)));
  return path;
}

/** Copies a Sparkey store or set to `path`, and returns that. */
export function copySparkey(name, path) {
  if (name.startsWith('scio-')) cpSync(sparkeyPath(name), path, { recursive: true });
  else for (const extension of ['.spi', '.spl']) copyFileSync(sparkeyPath(name) + extension, path + extension);
  return path;
}

/** Replaces the file at `path` with what `change` makes of its bytes: its result, or the bytes as it left them. */
export function edit(path, change) {
  const bytes = readFileSync(path);
  const result = change(bytes);
  writeFileSync(path, Buffer.isBuffer(result) ? result : bytes);
  return path;
}

export function keyviEntries(name) {
  const weighted = name === 'int-weights' || name === 'multiword';
  const convert = (value) => {
    if (name === 'key-only') return true;
    if (name.startsWith('float-vector')) return Float32Array.from(value);
    return !/^(json|string)/.test(name) && typeof value === 'string' ? BigInt(value) : value;
  };
  return rowsOf(pathOf(`keyvi/${name}.expected.jsonl`)).map(({ key, value }) => ({
    key,
    value: convert(value),
    weight: weighted ? Number(BigInt(value) % 2n ** 32n) : 0,
  }));
}

const field = (row, name) => (name in row ? bytesOf(row[name]) : bytesOf(row[`${name}Hex`], 'hex'));

/** In the order of the log, with keys and values as bytes. */
export function sparkeyEntries(name) {
  const rows = rowsOf(`${sparkeyPath(name)}.expected.jsonl`);
  return rows.map((row) => ({ key: field(row, 'key'), value: field(row, 'value'), weight: 0 }));
}

export function sparkeyAbsent(name) {
  const path = `${sparkeyPath(name)}.absent.jsonl`;
  return existsSync(path) ? rowsOf(path).map((row) => field(row, 'key')) : [];
}
