import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const WORDS = 'north Łódź mill 東京 Straße oak ёж river São hall 7 bridge new Ltd x🙂 harbour O’Hare'.split(' ');

/** 20,000 names that share their words, and often their weights and values. */
export const NAMES = Array.from({ length: 20_000 }, (_, n) => ({
  key: `${WORDS[n % 17]} ${WORDS[(n * n) % 13]}${(n * 7919).toString(36)} ${WORDS[n % 11]}`,
  value: { id: n % 5000, note: `stands by the ${WORDS[n % 5]} road`.repeat(1 + (n % 4)) },
  weight: (n * 37) % 101,
}));

/** A new folder whose name is in no single code page. */
export function folderFor(name) {
  const folder = resolve('work', `żółć 東京 ${name}`);
  mkdirSync(folder, { recursive: true });
  return folder;
}

function spelled(_, value) {
  if (typeof value === 'bigint' || Object.is(value, -0)) return `${typeof value} ${value}`;
  return ArrayBuffer.isView(value) ? [...value] : value;
}

const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex').slice(0, 16);

export const digest = (value) => hashOf(JSON.stringify(value, spelled));

/** Of each file in `folder` and beneath it, by name. */
export function digestFiles(folder) {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  const digestOf = (entry, path) => (entry.isDirectory() ? digestFiles(path) : hashOf(readFileSync(path)));
  return Object.fromEntries(entries.map((entry) => [entry.name, digestOf(entry, join(folder, entry.name))]));
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
