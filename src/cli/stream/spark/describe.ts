/** Tells the driver what a lookup reads and adds, so that no rule of a lookup has to be known in Python. */
import { show } from '../../../arguments.js';
import { SAMPLE_SIZE } from '../../../link/sample.js';
import { type CheckedLookup, isPerPart, mustLearn } from '../../../lookup/check.js';
import { DETAIL_TYPES } from '../../../lookup/modes.js';
import { ANY_NAME, followPath, nameInSample } from '../../../lookup/paths.js';
import { LineWriter, readLines } from '../pipes.js';
import { parseLookup } from './lookup.js';

/** A Spark type, as its `json()` gives it. */
type SparkType =
  | string
  | { type: 'struct'; fields: { name: string; type: SparkType }[] }
  | { type: 'array'; elementType: SparkType }
  | { type: 'map'; valueType: SparkType }
  | { type: 'udt'; sqlType: SparkType };

const SPARK_TYPES = { text: 'string', integer: 'int', number: 'double' };

/**
 * Prints the `Description` of python/lookaside_spark/_lookup.py, or the `problem` with the options. For a DataFrame,
 * the input is its schema.
 */
export function describe(json: string): void {
  const [schema] = readLines((line) => JSON.parse(line) as SparkType);
  const out = new LineWriter();
  try {
    out.line(JSON.stringify(descriptionOf(parseLookup(json), schema)));
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    out.line(JSON.stringify({ problem: error.message }));
  }
  out.flush();
}

function descriptionOf(lookup: CheckedLookup, schema: SparkType | undefined): object {
  const { on, names, details } = lookup;
  const fields = schema === undefined ? [] : on.map((path) => sampleAt(schema, path));
  return {
    roots: on.flatMap((path) => path.split('.').map((_, last, steps) => steps.slice(0, last + 1).join('.'))),
    names,
    detail_types: details.map((detail) => {
      const type = SPARK_TYPES[DETAIL_TYPES[detail]];
      return isPerPart(lookup, detail) ? `array<${type}>` : type;
    }),
    lists: fields.some(Array.isArray),
    sample_size: mustLearn(lookup) ? SAMPLE_SIZE : 0,
  };
}

function sampleAt(schema: SparkType, path: string): unknown {
  const row = sampleOf(schema) as object;
  const field = followPath(row, path, nameInSample);
  if (field !== undefined) return field;
  throw new RangeError(`There is no column ${show(path)}. The columns are ${Object.keys(row).join(', ')}.`);
}

/** A value of the shape of `type`, in which a path can be followed as in a record. */
function sampleOf(type: SparkType): unknown {
  if (type === 'variant') {
    const anything: Record<string, unknown> = {};
    return Object.assign(anything, { [ANY_NAME]: anything });
  }
  if (typeof type === 'string') return type;
  if (type.type === 'struct') return Object.fromEntries(type.fields.map(({ name, type }) => [name, sampleOf(type)]));
  if (type.type === 'array') return [sampleOf(type.elementType)];
  return type.type === 'map' ? { [ANY_NAME]: sampleOf(type.valueType) } : sampleOf(type.sqlType);
}
