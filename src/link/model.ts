/** A model as users hold it, and as the weights that the addon takes. */
import { wrongType } from '../arguments.js';
import type { KeyShape } from '../dictionary/key-parts.js';
import type { LinkModel } from '../dictionary/types.js';
import { LookasideError } from '../errors.js';

/** The features of a whole candidate in the order of native/search/link/features.h, with their starting weights. */
const RECORD = {
  constant: 1.1,
  margin: 4.5,
  crowd: -4.5,
  queryCover: 2.7,
  keyCover: 1,
  gramCover: 1.4,
  singledOut: 2.9,
  sharedIdf: 0.9,
  missedIdf: -0.5,
  rarestMissed: -0.5,
  sameCode: 2.8,
  variantCode: -1,
  otherCode: -0.3,
  sibling: -3,
  reordered: -0.4,
  identical: 1.8,
};

/** The same for each of its parts. */
const PART = {
  present: -0.8,
  likeness: 0.8,
  sharedIdf: 0,
  missedIdf: -0.4,
  equal: 0.9,
  oneEdit: 0.2,
  otherNumber: 0,
  nearness: 0,
};

/** How many features the whole candidate has. Those of its parts follow. */
export const RECORD_FEATURES = Object.keys(RECORD).length;
/** How many features each part has. */
export const PART_FEATURES = Object.keys(PART).length;
/** Where among those the IDF that the two sides share is. */
export const PART_SHARED_IDF = Object.keys(PART).indexOf('sharedIdf');

const VERSION = 1;
/** No weight that `learn` gives comes near this, and no sum of such weights overflows. */
const GREATEST_WEIGHT = 1e6;

/** The weights of a model for keys of this many parts, before any learning. */
export function startingWeights(parts: number): Float64Array {
  return Float64Array.from([RECORD, ...new Array(parts).fill(PART)].flatMap(Object.values));
}

/** The model with these weights. They are rounded, so that it reads well and loses nothing as JSON. */
export function toModel(
  weights: Float64Array,
  found: Pick<LinkModel, 'sampled' | 'matchRate' | 'influence'>,
): LinkModel {
  const rounded = (number: number) => Math.round(number * 1000) / 1000 + 0;
  let next = 0;
  const named = (features: object) =>
    Object.fromEntries(Object.keys(features).map((name) => [name, rounded(weights[next++])]));
  return {
    version: VERSION,
    sampled: found.sampled,
    matchRate: rounded(found.matchRate),
    influence: found.influence.map(rounded),
    record: named(RECORD),
    parts: found.influence.map(() => named(PART)),
  };
}

/** The model that has learnt nothing. */
export function startingModel(parts: number): LinkModel {
  return toModel(startingWeights(parts), { sampled: 0, matchRate: 0, influence: new Array(parts).fill(0) });
}

/** Checks that `model`, which errors call `name`, is one, and returns its weights. */
export function weightsOf(name: string, model: unknown): Float64Array {
  const { version, record, parts } = Object(model) as Partial<LinkModel>;
  if (typeof version === 'number' && version > VERSION) {
    throw new LookasideError('UNSUPPORTED', `${name} is of a later Lookaside. Upgrade, or learn it again.`);
  }
  if (version !== VERSION || !Array.isArray(parts) || parts.length === 0) {
    throw wrongType(name, 'a model that learn made', model);
  }
  const read = (given: unknown, features: object, path: string) =>
    Object.keys(features).map((feature) => {
      const weight: unknown = Object(given)[feature];
      if (typeof weight === 'number' && Math.abs(weight) <= GREATEST_WEIGHT) return weight;
      throw wrongType(`${name}.${path}.${feature}`, `a number within ±${GREATEST_WEIGHT}`, weight);
    });
  const ofParts = Array.from(parts, (part, index) => read(part, PART, `parts[${index}]`));
  return Float64Array.from([read(record, RECORD, 'record'), ...ofParts].flat());
}

/** The `weights` of a model, if they suit the keys of the dictionary at `path`; without any, the starting weights. */
export function fitWeights(
  weights: Float64Array | undefined,
  { keyParts, size }: KeyShape,
  path: string,
): Float64Array {
  if (weights === undefined) return startingWeights(keyParts);
  const parts = (weights.length - RECORD_FEATURES) / PART_FEATURES;
  if (parts === keyParts || size === 0) return weights;
  throw new LookasideError(
    'BAD_INPUT',
    `The model is for keys of ${parts} part${parts === 1 ? '' : 's'}, and those of ${path} have ${keyParts}. ` +
      'Learn one on this dictionary.',
  );
}
