export { type GroupSortOptions, groupSort } from './group-sort.js';
export type { GroupSorted, MergeJoinType } from './groups/types.js';
export { type HashJoinOptions, type HashJoinType, hashJoin } from './hash-join.js';
export { type MapReduceOptions, mapReduce } from './map-reduce/map-reduce.js';
export type { Pair } from './pairs.js';
export { sideInput } from './side-input.js';
