import type { Column, Columns } from './columns.js';

/** Columns from any number of batches, as a kernel takes them: each batch is unwrapped only once. */
export interface ColumnList {
  groups: Columns[];
  /** For each column, the place of its group, and its own place in that. */
  places: Uint32Array;
}

/** Texts back to back, with where each starts and where the last ends. */
export interface Labels {
  labels: Buffer;
  labelStarts: Uint32Array;
}

/** Lists columns for a kernel. */
export function listColumns(list: readonly Column[]): ColumnList {
  const groups = new Map<Columns, number>();
  for (const { columns } of list) groups.set(columns, groups.get(columns) ?? groups.size);
  const places = list.flatMap(({ columns, column }) => [groups.get(columns) as number, column]);
  return { groups: [...groups.keys()], places: Uint32Array.from(places) };
}

/** Packs texts for a kernel, with spare bytes after them, so that it can copy a short one in a single move. */
export function packLabels(texts: readonly string[]): Labels {
  const labelStarts = new Uint32Array(texts.length + 1);
  for (const [index, text] of texts.entries()) labelStarts[index + 1] = labelStarts[index] + Buffer.byteLength(text);
  return { labels: Buffer.from(texts.join('') + ' '.repeat(32)), labelStarts };
}
