/** A query's candidates under some weights, as `Linker::link` of the addon weighs them. */

/** A key that was compared with a query. */
export interface Candidate {
  /** From 0 to 1. A list is in this order, the greatest first. */
  resemblance: number;
  /** With 0 for those that come from its list. */
  features: Float32Array;
  /** What those add to its log odds, under the weights in hand. */
  logOdds: number;
}

/** The places of the features that come from the list, and what native/store/words/linker.cpp makes them of. */
export const [CONSTANT, MARGIN, CROWD] = [0, 1, 2];
const LEAST_RIVAL = 0.3;
const WIDEST_MARGIN = 0.25;
const CROWD_PLACE = 4;

/** Far beyond certainty, and far from overflow. */
const GREATEST_LOG_ODDS = 200;

/** The sum of the products of two vectors' numbers. */
export function dot(a: Float32Array | Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < b.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Adds `factor` times `vector` to `sum`. */
export function addScaled(sum: Float64Array, factor: number, vector: Float32Array | Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * vector[i];
}

/** A list of at least one candidate, with the odds of each against "none of these". */
export class WeighedList {
  /** That some candidate is right. */
  readonly odds: number;
  /** The place of the likeliest. */
  readonly best: number;
  readonly #each: number[];

  constructor(
    readonly candidates: readonly Candidate[],
    weights: Float64Array,
  ) {
    const common = weights[CONSTANT] + weights[CROWD] * this.#crowd();
    this.#each = candidates.map(({ logOdds }, place) =>
      Math.exp(Math.min(logOdds + common + weights[MARGIN] * this.#margin(place), GREATEST_LOG_ODDS)),
    );
    this.odds = this.#each.reduce((sum, odds) => sum + odds, Number.MIN_VALUE);
    this.best = this.#each.indexOf(Math.max(...this.#each));
  }

  /** The chance that a candidate is right, if any is. */
  shareOf(place: number): number {
    return this.#each[place] / this.odds;
  }

  /** What the list would be if its best were not in the dictionary; nothing, if that leaves it empty. */
  decoy(weights: Float64Array): WeighedList | undefined {
    const others = this.candidates.toSpliced(this.best, 1);
    return others.length > 0 ? new WeighedList(others, weights) : undefined;
  }

  /** How the logarithm of `odds` changes with each weight: the candidates' features, each by its share. */
  gradient(): Float64Array {
    const sum = new Float64Array(this.candidates[0].features.length);
    for (const [place, { features }] of this.candidates.entries()) {
      const share = this.shareOf(place);
      if (share < 0.001) continue;
      addScaled(sum, share, features);
      sum[MARGIN] += share * this.#margin(place);
    }
    sum[CONSTANT] = 1;
    sum[CROWD] = this.#crowd();
    return sum;
  }

  #rival(place: number): number {
    return Math.max(this.candidates[place]?.resemblance ?? 0, LEAST_RIVAL);
  }

  #margin(place: number): number {
    return Math.min(this.candidates[place].resemblance - this.#rival(place === 0 ? 1 : 0), WIDEST_MARGIN);
  }

  #crowd(): number {
    return this.#rival(CROWD_PLACE) - LEAST_RIVAL;
  }
}
