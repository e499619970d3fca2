/** The stages that read two sorted inputs side by side. */
import type { Key } from '../../dictionary/types.js';
import { Cursor } from '../../streams/cursor.js';
import type { Steps } from '../../streams/steps.js';
import { compareKeys, type Pair, sameKey } from '../pairs.js';
import { compareOrders, type Order } from '../sort/order.js';
import type { HeldGroup } from './held-group.js';
import type { MergeJoinType } from './types.js';

/** Tells the order of the value that a stage gave last. */
export type OrderOf<V> = (value: V) => Order;

/** How a union orders the values of its two sides. */
export interface UnionOrders<V, W> {
  readonly left: OrderOf<V>;
  readonly right: OrderOf<W>;
  /** The order of the value given last, for a further union: only this one knows which side that came from. */
  given: Order;
}

/** The pairs of both sides, in key order. Without `orders`, and in a tie, a key's left values come first. */
export function* mergeUnion<K extends Key, V, W>(
  leftPairs: Steps<Pair<K, V>>,
  rightPairs: Steps<Pair<K, W>>,
  orders?: UnionOrders<V, W>,
): Steps<Pair<K, V | W>> {
  const left = new Cursor(leftPairs);
  const right = new Cursor(rightPairs);
  let leftOrder: Order | undefined;
  let rightOrder: Order | undefined;
  for (;;) {
    while (!left.ready()) yield left.wait;
    while (!right.ready()) yield right.wait;
    if (left.item === undefined && right.item === undefined) return;
    let comparison = compareHeads(left.item, right.item);
    if (orders !== undefined) {
      leftOrder ??= left.item && orders.left(left.item[1]);
      rightOrder ??= right.item && orders.right(right.item[1]);
      comparison ||= compareOrders(leftOrder as Order, rightOrder as Order);
      orders.given = (comparison <= 0 ? leftOrder : rightOrder) as Order;
      if (comparison <= 0) leftOrder = undefined;
      else rightOrder = undefined;
    }
    yield comparison <= 0 ? left.take() : right.take();
  }
}

/** For each key, each left value with each right one, which `held` keeps meanwhile. */
export function* mergeJoin<K extends Key>(
  leftPairs: Steps<Pair<K>>,
  rightPairs: Steps<Pair<K>>,
  how: MergeJoinType,
  held: HeldGroup,
): Steps<Pair<K, [unknown, unknown]>> {
  const left = new Cursor(leftPairs);
  const right = new Cursor(rightPairs);
  const keepsLeft = how === 'left' || how === 'full';
  const keepsRight = how === 'right' || how === 'full';
  for (;;) {
    while (!left.ready()) yield left.wait;
    while (!right.ready()) yield right.wait;
    const leftMatters = left.item !== undefined && (keepsLeft || right.item !== undefined);
    if (!leftMatters && !(keepsRight && right.item !== undefined)) return;
    const comparison = compareHeads(left.item, right.item);
    if (comparison < 0) {
      const [key, value] = left.take();
      if (keepsLeft) yield [key, [value, undefined]];
    } else if (comparison > 0) {
      const [key, value] = right.take();
      if (keepsRight) yield [key, [undefined, value]];
    } else {
      const [key] = right.item as Pair<K>;
      held.start(key);
      while (isAt(right, key)) {
        held.add(right.take()[1]);
        while (!right.ready()) yield right.wait;
      }
      while (isAt(left, key)) {
        const [leftKey, value] = left.take();
        for (const other of held.values()) yield [leftKey, [value, other]];
        while (!left.ready()) yield left.wait;
      }
    }
  }
}

function isAt(cursor: Cursor<Pair>, key: Key): boolean {
  return cursor.item !== undefined && sameKey(cursor.item[0], key);
}

/** A side that has ended comes last. */
function compareHeads(left: Pair | undefined, right: Pair | undefined): number {
  if (left === undefined) return 1;
  return right === undefined ? -1 : compareKeys(left[0], right[0]);
}
