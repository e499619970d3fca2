import { CellType, type Columns } from '../../../values/columns.js';
import type { LeafReader } from './leaf-reader.js';
import { AS_STORED, type Decode } from './values.js';

// V8 folds a module's own constants into optimised code, but loads imported ones on every use.
const { Null, Text, Integer, Double } = CellType;

/** A dictionary with no more bytes than this for each cell is copied whole, which is quicker than value by value. */
const FEW_BYTES = 64;

/** Fills the cells from `first` up to `end` with the next rows of a leaf that is outside any list. */
export function fillCells(
  leaf: LeafReader,
  decode: Decode,
  cells: Columns,
  pending: unknown[],
  first: number,
  end: number,
): void {
  for (let cell = first; cell < end; ) {
    const last = Math.min(end, cell + leaf.ready());
    if (decode === AS_STORED.text && leaf.values.allUtf8) {
      fillTexts(leaf, cells, cell, last);
    } else if (decode === AS_STORED.int32 || decode === AS_STORED.int64 || decode === AS_STORED.double) {
      fillNumbers(leaf, decode === AS_STORED.double ? Double : Integer, cells, cell, last);
    } else {
      for (; cell < last; cell++) {
        const index = leaf.take();
        cells.setValue(cell, index < 0 ? null : decode(leaf.values, index), pending);
      }
    }
    cell = last;
  }
}

/** The cells have no source, so a place in their heap is its own offset. */
function fillTexts(leaf: LeafReader, { types, spans, heap }: Columns, first: number, end: number): void {
  const { values, indexes, stored } = leaf;
  const from = values.offset(indexes ? 0 : stored);
  const to = values.offset(indexes ? values.count : Math.min(stored + end - first, values.count));
  const atOnce = !indexes || to <= FEW_BYTES * (end - first);
  let shift = heap.length - from;
  if (atOnce) heap.writeBytes(values.bytes, from, to);
  for (let cell = first; cell < end; cell++) {
    const index = leaf.take();
    types[cell] = index < 0 ? Null : Text;
    if (index < 0) continue;
    const start = values.start(index);
    const stop = values.offset(index + 1);
    if (!atOnce) {
      shift = heap.length - start;
      heap.writeBytes(values.bytes, start, stop);
    }
    spans[2 * cell] = start + shift;
    spans[2 * cell + 1] = stop + shift;
  }
}

function fillNumbers(leaf: LeafReader, type: CellType, { types, spans }: Columns, first: number, end: number): void {
  const { view } = leaf.values;
  const { width } = leaf.leaf;
  for (let cell = first; cell < end; cell++) {
    const index = leaf.take();
    types[cell] = index < 0 ? Null : type;
    if (index < 0) continue;
    const low = view.getInt32(width * index, true);
    spans[2 * cell] = low;
    spans[2 * cell + 1] = width === 4 ? low >> 31 : view.getInt32(8 * index + 4, true);
  }
}
