import type { Scope } from '../../../../formulas/scope.js';
import type { VarianceLaw } from '../../../../models/model.js';
import { square } from '../../../../numerics/elementary.js';

/**
 * As shares of what a small volatility of variance gives: the slope at the money flattens further out, and wings rise.
 * They err towards thick tails, which cost a guide little, where thin ones leave it blind.
 */
const SMILE = { skew: 0.55, wings: 1.2 };

/**
 * A random variance bends the smile into a hyperbola (Gatheral and Jacquier, 2014). `now` names the variance
 * `atTheMoney`, the `logStrike` over the forward, and how a unit shock to the assets' variances moves the former: by
 * `along` × the forward's own move, and by the root of `across` in all, per unit of deviation. They may be lists.
 * Defines the variance `atStrike`, and `response`, its slope by `atTheMoney`.
 */
export function withSmile(now: Scope, { volOfVariance, correlation }: VarianceLaw): Scope {
  const skew = SMILE.skew * volOfVariance * correlation;
  const wings = square((SMILE.wings * volOfVariance) / 2) * (1 - square(correlation));
  return now.with({ skew, wings }).define({
    line: 'atTheMoney + logStrike * (skew * along)',
    branch: 'sqrt(line^2 + logStrike^2 * (wings * across)) + LEAST',
    atStrike: '(line + branch) / 2',
    response: 'atStrike / branch',
  });
}
