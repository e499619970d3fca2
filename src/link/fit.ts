/**
 * Fits weights with no labels, by telling likely matches from decoys, as Percolator does for peptides (Käll and others,
 * 2007). docs/linking.md has the method.
 */
import { addScaled, type Candidate, CONSTANT, dot, WeighedList } from './lists.js';
import { RECORD_FEATURES } from './model.js';
import { type Curved, newtonStep } from './newton.js';

const STEPS = 10;
const LONGEST_STEP = 1.5;

/** How hard each weight is pulled to its starting value. Columns differ more from table to table than records do. */
const RIDGE = { constant: 0.3, record: 0.6, part: 0.2 };

/**
 * A false match that is taken for true teaches the model to repeat it, and its decoy is too weak to say otherwise.
 * Raising the odds to this power makes doubtful matches fade instead of grow.
 */
const SHARPNESS = 1.5;

/** The share of queries with a match is estimated as if there were this many more, of which half have one. */
const PRIOR_QUERIES = 5;
const GREATEST_MATCH_RATE = 0.95;
const MATCH_RATE_ROUNDS = 30;

/** An example that the model gets as nearly right as this teaches it nothing. */
const NEGLIGIBLE = 0.001;

/** Weighs each list that has a candidate. */
export function weighAll(lists: readonly Candidate[][], weights: Float64Array): WeighedList[] {
  for (const list of lists) for (const candidate of list) candidate.logOdds = dot(candidate.features, weights);
  return lists.flatMap((list) => (list.length > 0 ? new WeighedList(list, weights) : []));
}

/** The weights for these lists of candidates, one for each sampled query. */
export function fit(lists: readonly Candidate[][], starting: Float64Array): Float64Array {
  const weights = starting.slice();
  const ridge = starting.map((_, i) => RIDGE[i === CONSTANT ? 'constant' : i < RECORD_FEATURES ? 'record' : 'part']);
  let prior = 1;
  let leastOdds: number | undefined;
  for (let step = 0; ; step++) {
    const weighed = weighAll(lists, weights);
    prior = priorOdds(weighed, lists.length, prior);
    leastOdds ??= leastOddsFor(prior);
    if (step === STEPS) break;
    const gradient = weights.map((weight, i) => ridge[i] * (starting[i] - weight));
    const examples = examplesOf(weighed, weights, Math.max(prior, leastOdds), gradient);
    const change = newtonStep(gradient, examples, ridge);
    const longest = change.reduce((most, each) => Math.max(most, Math.abs(each)), LONGEST_STEP);
    addScaled(weights, LONGEST_STEP / longest, change);
  }
  // Matches and decoys were equally many, so until here the weights have given the odds for an even chance.
  weights[CONSTANT] += Math.log(prior);
  const scale = temperingFor((lists.length * prior) / (1 + prior));
  return weights.map((weight) => weight * scale);
}

/** The odds that a query has a match, by expectation maximisation from a `guess` (Saerens and others, 2002). */
function priorOdds(weighed: readonly WeighedList[], queries: number, guess: number): number {
  let prior = guess;
  for (let round = 0; round < MATCH_RATE_ROUNDS; round++) {
    let matches = PRIOR_QUERIES / 2;
    for (const { odds } of weighed) matches += (prior * odds) / (1 + prior * odds);
    const rate = Math.min(matches / (queries + PRIOR_QUERIES), GREATEST_MATCH_RATE);
    prior = rate / (1 - rate);
  }
  return prior;
}

/**
 * The least prior odds by which matches are picked out, given those that the starting weights find. Hard matches fade as
 * false ones do, which lowers the estimate, which makes more fade. So a rate of a fifth counts as a half, and none as quite 0.
 */
function leastOddsFor(startingPrior: number): number {
  return Math.max(Math.min(14 * startingPrior ** 2, 1), 0.08);
}

/** Sharpened labels make a model too sure, and the more so the fewer matches it has learnt from. */
function temperingFor(matches: number): number {
  return 0.6 + (0.25 * matches) / (matches + 150);
}

/** Each list as a match and its decoy as none, both as heavy as its best is likely. Adds their part of the `gradient`. */
function examplesOf(weighed: WeighedList[], weights: Float64Array, prior: number, gradient: Float64Array): Curved[] {
  const examples: Curved[] = [];
  const add = (list: WeighedList | undefined, label: number, heaviness: number) => {
    if (list === undefined) return;
    const chance = list.odds / (1 + list.odds);
    const error = label - chance;
    if (heaviness * Math.abs(error) < NEGLIGIBLE) return;
    const features = list.gradient();
    addScaled(gradient, heaviness * error, features);
    // The loss of an example that is far wrong is almost flat, and would ask for an endless step.
    examples.push({ features, curvature: heaviness * Math.max(chance * (1 - chance), Math.abs(error) / 5) });
  };
  for (const list of weighed) {
    const odds = (prior * list.odds) ** SHARPNESS;
    const heaviness = (odds / (1 + odds)) * list.shareOf(list.best);
    if (heaviness < 10 * NEGLIGIBLE) continue;
    add(list, 1, heaviness);
    add(list.decoy(weights), 0, heaviness);
  }
  return examples;
}
