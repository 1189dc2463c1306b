// Steers jumps by the guide: each asset's odds of one are multiplied by about the guide's mean after it over the guide
// now, and its size leans towards the money. The logarithm of the proxy's value is taken as quadratic in the jump.
import type { Scope } from '../../../../formulas/scope.js';
import type { JumpPaths } from '../../../../models/model.js';
import type { Drifts } from '../../../../problem/steering.js';
import type { Basis } from '../basis.js';
import { LEAST } from './stand-in.js';

/** The shares of the ideal changes that are taken, and of the bend: a value levels off where a quadratic would fall. */
const STRENGTH = { OF_ODDS: 0.7, OF_SIZE: 0.6, OF_BEND: 0.4 };

/** Odds keep at least this share, sizes shift by at most this many standard deviations, and no money is further away. */
const LIMITS = { LEAST_ODDS: 0.2, MOST_SHIFT: 2, FARTHEST: 30 };

/**
 * Defines the `logValue` in floors, with its `slope` and `bend` by the forward's logarithm. They are those of a normal
 * law, as Black's own vanish in float32 where one jump could still reach the money. The slope is exact at the money.
 */
function withTail(proxy: Scope): Scope {
  return proxy.with({ PEAK: 1 / Math.sqrt(2 * Math.PI), ROOT_AT_MONEY: Math.sqrt(2 * Math.PI) }).define({
    deviation: 'sqrt(whole + LEAST)',
    distance: 'min(sign * log(strike / forward) / deviation, FARTHEST)',
    squaredOut: 'max(distance, 0)^2',
    root: 'sqrt(distance^2 + ROOT_AT_MONEY^2)',
    steepness: '(distance + root) / (2 * deviation)',
    slope: 'sign * steepness',
    bend: 'steepness / (root * deviation)',
    logValue: 'log(max(value, strike * deviation * PEAK / (1 + squaredOut)) / floor) - squaredOut / 2',
  });
}

/** `proxy` is as `guideOf` is given it, with the `floor`, and `steers`, which is 0 where nothing is to be steered. */
export function steerJumps({ timeLeft }: Basis, proxy: Scope, jumps: JumpPaths, drifts: Drifts): void {
  const { intensities, means, variances } = jumps;
  const now = withTail(proxy.with({ ...STRENGTH, ...LIMITS, LEAST, intensities, means, variances, timeLeft })).define({
    slopes: 'slope * shares',
    bends: 'max(OF_BEND * bend * shares^2 - max(slope * curvatures, 0), 0)',
    atMeans: 'slopes - bends * means',
    narrowing: '1 / (1 + bends * variances)',
    logGains: '(slopes + atMeans) * (means / 2) + atMeans^2 * narrowing * (variances / 2)',
    // Values count as at most the level, which keeps them finite.
    afterJumps: 'sqrt(narrowing) * exp(min(logValue + logGains, -log(floor)))',
    before: 'exp(logValue)',
    gains: 'afterJumps - before',
    // The floor, and what later jumps may bring, which a normal law leaves out.
    rest: '1 + timeLeft * sum(intensities * max(gains, 0))',
    shifts: 'atMeans * narrowing * afterJumps / (afterJumps + rest) * (sqrt(variances) * OF_SIZE) * steers',
  });
  now.setAll(drifts.ofJumpOdds, 'max(gains * (steers * OF_ODDS / (before + rest)), LEAST_ODDS - 1)');
  now.setAll(drifts.ofJumpSizes, 'max(min(shifts, MOST_SHIFT), -MOST_SHIFT)');
}
