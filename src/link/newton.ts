import { addScaled, dot } from './lists.js';

/** One example of a logistic regression: its features, and the curvature of its loss. */
export interface Curved {
  features: Float64Array;
  curvature: number;
}

const MOST_ITERATIONS = 25;
const TOLERANCE = 1e-4;

/**
 * The Newton step for `gradient`, where the Hessian is that of the examples plus a diagonal `ridge`. Conjugate gradients
 * with a Jacobi preconditioner never form that matrix, so the cost is linear in the number of features.
 */
export function newtonStep(gradient: Float64Array, examples: readonly Curved[], ridge: Float64Array): Float64Array {
  const diagonal = ridge.slice();
  for (const { features, curvature } of examples) {
    for (let i = 0; i < diagonal.length; i++) diagonal[i] += curvature * features[i] * features[i];
  }
  const step = new Float64Array(gradient.length);
  const residual = gradient.slice();
  const precondition = () => residual.map((value, i) => value / diagonal[i]);
  let direction = precondition();
  let error = dot(residual, direction);
  const enough = TOLERANCE * error;
  for (let iteration = 0; iteration < MOST_ITERATIONS && error > enough; iteration++) {
    const product = direction.map((value, i) => value * ridge[i]);
    for (const { features, curvature } of examples) addScaled(product, curvature * dot(features, direction), features);
    const length = error / dot(direction, product);
    addScaled(step, length, direction);
    addScaled(residual, -length, product);
    const next = precondition();
    const nextError = dot(residual, next);
    addScaled(next, nextError / error, direction);
    direction = next;
    error = nextError;
  }
  return step;
}
