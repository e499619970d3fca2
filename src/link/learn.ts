import { addon } from '../addon.js';
import { KeyPacker } from '../dictionary/packed-keys.js';
import type { Reader } from '../dictionary/reader.js';
import type { LinkModel } from '../dictionary/types.js';
import { fit, weighAll } from './fit.js';
import type { Candidate, WeighedList } from './lists.js';
import { PART_FEATURES, PART_SHARED_IDF, RECORD_FEATURES, startingWeights, toModel } from './model.js';
import type { KeySample } from './sample.js';

/** Fewer queries teach less than the starting weights know. */
const FEWEST_QUERIES = 30;

/** Comparing goes on until there are this many queries, and this many likely matches among them. */
const ENOUGH_QUERIES = 2000;
const ENOUGH_MATCHES = 500;
/** Or until their features take this much memory. */
const MOST_FEATURE_BYTES = 64 << 20;
const QUERIES_AT_ONCE = 100;

/** Learns a model for linking to the dictionary from a sample of queries. It yields between steps, for those who wait. */
export function* learning(reader: Reader, sample: KeySample): Generator<void, LinkModel> {
  const { keyParts } = reader.description;
  const starting = startingWeights(keyParts);
  const keys = sample.keys();
  const packer = new KeyPacker();
  const lists: Candidate[][] = [];
  let matches = 0;
  let bytes = 0;
  do {
    packer.clear();
    for (const key of keys.slice(lists.length, lists.length + QUERIES_AT_ONCE)) packer.add(key);
    const floats = new Float32Array(
      addon.linkFeatures(reader.slot, packer.bytes, packer.spans, packer.count, starting),
    );
    const more = listsIn(floats, starting.length);
    lists.push(...more);
    matches += weighAll(more, starting).filter(({ odds }) => odds > 1).length;
    bytes += floats.byteLength;
    yield;
  } while (
    lists.length < keys.length &&
    bytes < MOST_FEATURE_BYTES &&
    (lists.length < ENOUGH_QUERIES || matches < ENOUGH_MATCHES)
  );

  const weights = lists.length < FEWEST_QUERIES ? starting : fit(lists, starting);
  const likely = weighAll(lists, weights).filter(({ odds }) => odds > 1);
  const matchRate = likely.length / Math.max(lists.length, 1);
  return toModel(weights, { sampled: lists.length, matchRate, influence: influenceOf(likely, weights, keyParts) });
}

/** `learning`, to its end. */
export function learn(reader: Reader, sample: KeySample): LinkModel {
  const steps = learning(reader, sample);
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

/** Reads what `addon.linkFeatures` gives. */
function listsIn(floats: Float32Array, features: number): Candidate[][] {
  const lists: Candidate[][] = [];
  for (let at = 0; at < floats.length; ) {
    const list: Candidate[] = [];
    for (let left = floats[at++]; left > 0; left--, at += 1 + features) {
      list.push({ resemblance: floats[at], features: floats.subarray(at + 1, at + 1 + features), logOdds: 0 });
    }
    lists.push(list);
  }
  return lists;
}

/**
 * Each part's share in setting the matches apart from their runners-up. What the whole records add to that is dealt
 * out as the parts share rare words.
 */
function influenceOf(matches: readonly WeighedList[], weights: Float64Array, parts: number): number[] {
  const lead = new Float64Array(weights.length);
  for (const { candidates, best } of matches) {
    const runnerUp = candidates[best === 0 ? 1 : 0]?.features;
    for (let i = 0; i < lead.length; i++) lead[i] += candidates[best].features[i] - (runnerUp?.[i] ?? 0);
  }
  const gain = (start: number, end: number) =>
    lead.subarray(start, end).reduce((sum, each, i) => sum + each * weights[start + i], 0);
  const starts = Array.from({ length: parts }, (_, part) => RECORD_FEATURES + part * PART_FEATURES);
  const rarities = sharesOf(starts.map((start) => lead[start + PART_SHARED_IDF]));
  const ofRecords = Math.max(gain(0, RECORD_FEATURES), 0);
  return sharesOf(starts.map((start, part) => gain(start, start + PART_FEATURES) + rarities[part] * ofRecords));
}

function sharesOf(amounts: number[]): number[] {
  const total = amounts.reduce((sum, amount) => sum + Math.max(amount, 0), 0);
  return amounts.map((amount) => (amount > 0 ? amount / total : 0));
}
