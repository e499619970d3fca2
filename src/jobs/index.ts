export { type GroupSortOptions, groupSort } from './group-sort.js';
export type { GroupSorted, Joined, MergeJoinType } from './groups/types.js';
export { type HashJoinOptions, type HashJoinRow, hashJoin } from './hash-join.js';
export { type MapReduceOptions, mapReduce } from './map-reduce/map-reduce.js';
export type { Pair } from './pairs.js';
export type { HashJoinType } from './probe.js';
export { type Collected, sideInput } from './side-input.js';
export type { JobOptions, SpillOptions } from './sort/options.js';
export type { Order } from './sort/order.js';
