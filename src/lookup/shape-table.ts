import type { Reader } from '../dictionary/reader.js';
import { type Labels, packLabels } from '../values/column-list.js';
import type { Shapes } from '../values/encoder.js';

/** `ShapeTable` of native/columns/gather.h. */
export interface ShapeTable extends Labels {
  table: Uint32Array;
}

/** The shapes of a dictionary's objects, with the names `chosen` numbered first. */
export function shapeTable({ results, description }: Reader, chosen: readonly string[]): ShapeTable {
  const numbers = new Map(chosen.map((name, number) => [name, number]));
  const numberOf = (name: string) => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1;
  const table = description.ids.map(() => 0);
  // Shards mostly have the same shapes.
  const lists = new Map<string, number>();
  for (const shard of description.ids.keys()) {
    const json = results.shapesOf(shard);
    table[shard] = lists.get(json) ?? table.length;
    if (lists.has(json)) continue;
    lists.set(json, table.length);
    const shapes = parseShapes(json);
    const first = table.push(shapes.length, ...shapes.map(() => 0)) - shapes.length;
    for (const [shape, names] of shapes.entries()) {
      table[first + shape] = table.push(names.length) - 1;
      for (const name of names) table.push(numberOf(name));
    }
  }
  const labels = packLabels([...numbers.keys()].map((name) => `,${JSON.stringify(name)}:`));
  return { table: Uint32Array.from(table), ...labels };
}

/** Damaged shapes count as none. Objects are then left to the decoder, which says what is wrong. */
function parseShapes(json: string): Shapes {
  try {
    const shapes: Shapes = JSON.parse(json);
    return shapes.every((names) => names.every((name) => typeof name === 'string')) ? shapes : [];
  } catch {
    return [];
  }
}
