/** What passes between a pool and its workers. */
import type { ReaderOptions } from '../dictionary/reader.js';
import type { DictionaryHandle } from '../dictionary/types.js';
import type { Thrown } from '../executor/thrown.js';
import type { QueryMethod } from './types.js';

/** One of a pool's dictionaries, as a worker opens it. */
export type Listed = [name: string, handle: DictionaryHandle, options: ReaderOptions];

/** A call of one of a dictionary's methods. */
export type Query = [method: QueryMethod, subject: unknown, options: unknown];

/** Queries of one dictionary. */
export interface QueriesRequest {
  dictionary: string;
  queries: Query[];
}

/** The answers to the queries, or to the first few, and the errors of those that failed, by their place. */
export interface QueriesReply {
  answers: unknown[];
  failures: Map<number, Thrown>;
}

/** Which function of the user's to call, and how. */
export interface TaskChoice {
  /** The URL of the user's module. */
  module: string;
  task: string;
  /** Whether the task takes the whole array. */
  batched: boolean;
}

/** A batch of records for the user's task. */
export interface TaskRequest extends TaskChoice {
  records: unknown[];
}

/** Why a task failed, on the last of the records that it had `begun`. */
export interface TaskFailure {
  problem: string;
  begun: number;
  thrown?: Thrown;
}

/** The results up to the first failure, and that failure. */
export interface TaskReply {
  /** As they are, or serialised. */
  results: unknown[] | Uint8Array;
  failure?: TaskFailure;
}
