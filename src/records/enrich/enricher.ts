import { LookasideError } from '../../errors.js';
import { LineFault } from '../faults.js';
import { JsonEnricher } from './json-enricher.js';
import type { Enriched, Failed, Plan } from './plan.js';
import { TableEnricher } from './table-enricher.js';

/** Enriches chunks in the thread that makes it. */
export type Enricher = TableEnricher | JsonEnricher;

/** Opens the plan's dictionaries in this thread. */
export function createEnricher(plan: Plan): Enricher {
  return plan.kind === 'table' ? new TableEnricher(plan) : new JsonEnricher(plan);
}

/** One of our errors as plain data. Any other is thrown again. */
export function toFailed(error: unknown): Failed {
  if (!(error instanceof LineFault || error instanceof LookasideError)) throw error;
  return { code: error.code, message: error.message, line: error instanceof LineFault ? error.line : undefined };
}

/** The result that a worker sent, or its failure thrown anew. */
export function unlessFailed(result: Enriched | Failed): Enriched {
  if ('output' in result) return result;
  const { code, message, line } = result;
  throw line === undefined ? new LookasideError(code, message) : new LineFault(code, message, line);
}
