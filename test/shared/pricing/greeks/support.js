import { expect } from 'vitest';
import { expectNear } from '../../../support/bounds.js';

/** Central differences of a truth, by one of its terms. */
export const slope = (price, terms, field, h = 1e-4) =>
  (price({ ...terms, [field]: terms[field] + h }) - price({ ...terms, [field]: terms[field] - h })) / (2 * h);

export const bend = (price, terms, field, h = 0.01) =>
  slope((moved) => slope(price, moved, field, h / 2), terms, field, h / 2);

/** The estimate holds the truth, and its error is small enough for that to mean something. */
export function expectGreek(estimate, truth, mostError = 0.05) {
  expectNear(estimate, truth, 1e-3 * Math.abs(truth));
  expect(estimate.stdError).toBeLessThanOrEqual(mostError * Math.abs(truth));
}

/** Every one-asset Greek, against a price that takes `spot`, `volatility`, `rate`, `dividend` and `maturity`. */
export function expectGreeksOf(price, terms, greeks) {
  expectGreek(greeks.delta[0], slope(price, terms, 'spot'));
  expectGreek(greeks.vega[0], slope(price, terms, 'volatility'));
  expectGreek(greeks.rho, slope(price, terms, 'rate'));
  expectGreek(greeks.dividend[0], slope(price, terms, 'dividend'));
  expectGreek(greeks.gamma[0][0], bend(price, terms, 'spot'), 0.2);
  expectGreek(greeks.theta, -slope(price, terms, 'maturity'), 0.2);
}
