import type { DecimalMark } from '../../../values/notation.js';
import type { Warn } from '../position.js';

/** How to read the input, if it is a workbook. Apart from its reader, whose types need those of yauzl. */
export interface SheetOptions {
  /** A name, or a number from 1. Default: the first that is visible. */
  sheet?: string;
  /** The column with the ends of ranges. */
  to?: string;
  decimal?: DecimalMark;
  warn: Warn;
  signal?: AbortSignal;
}
