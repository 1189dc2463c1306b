// The stand-in for the largest or the smallest price.
// Legs are measured in their own standard deviations from a reference, and a soft maximum of those is taken as normal.
import type { Schedule } from '../../../../formulas/block.js';
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import { typicalCorrelation } from '../../../../market/correlation.js';
import { optionOf } from '../../../../problem/problem.js';
import type { Basis } from '../basis.js';
import type { Black } from './black.js';
import { needsOneLeg } from './eligible.js';
import { horizonOf } from './horizon.js';
import { withSmile } from './smile.js';
import { LEAST, type Gains, type StandIn } from './stand-in.js';

/**
 * The mean of the largest of independent normals with unit variance is about ln Σ exp(`SHARPNESS` × their means) ÷
 * `SHARPNESS`, and its variance the root of the sum of their squared weights in that.
 * In the money, legs are measured from `BEYOND_LEAD` deviations past the leader, where the extreme is likely to end.
 */
const SOFT_MAXIMUM = { SHARPNESS: 1.4, BEYOND_LEAD: 0.5 };

/** That variance as the tail that pays sees it. */
const TAILS = { lower: 0.85, upper: 1.05 };

/** Limits that keep exponentials within float32, and legs apart whatever their correlation. */
const LIMITS = { MOST_BEHIND: 30, MOST_LOGARITHM: 30, LEAST_APART: 0.01 };

export interface ExtremeStandIn extends StandIn {
  /** A term of `before`: how much the likeliest legs dominate, from 0 to 1. */
  readonly dominance: Term;
}

/** Defines each leg's `logForwards`, its `variances` at the strike, and their `response` to those at the money. */
function withLegs({ problem: { model } }: Basis, market: Scope): Scope {
  const legs = market.define({ logForwards: 'log(growths / level * S + LEAST)' });
  if (!model.varianceLaw) return legs.define({ variances: 'atTheMoney', response: '1' });
  const strikes = legs.define({ logStrike: 'log(strike) - logForwards', along: 'memory', across: 'memory^2' });
  return withSmile(strikes, model.varianceLaw).define({ variances: 'atStrike + LEAST' });
}

/** Defines the extreme's `centre`, the `weights` of the legs in it, and their mean standard deviation, `deviation`. */
function withSoftMaximum(legs: Scope, isOneEnough: boolean): Scope {
  return legs.define({
    apart: 'sqrt(max(1 - flat, LEAST_APART))',
    perDeviations: '1 / sqrt(variances)',
    means: 'sign * logForwards - sign / 2 * variances',
    likely: 'max(means) + BEYOND_LEAD * apart * sqrt(mean(variances))',
    reference: `${isOneEnough ? 'max' : 'min'}(sign * log(strike), likely)`,
    standings: '(means - reference) * (perDeviations * (SHARPNESS / apart))',
    top: 'max(standings)',
    odds: 'exp(max(standings - top, -MOST_BEHIND))',
    perTotal: '1 / sum(odds)',
    pulls: 'odds * perDeviations',
    perPull: '1 / sum(pulls)',
    deviation: 'perPull / perTotal',
    centre: 'reference + deviation * (top - log(perTotal)) * (apart / SHARPNESS)',
    dominance: 'sqrt(sum(odds^2)) * perTotal',
  });
}

/**
 * Legs that scatter raise their maximum. `scatter` is what the shocks' squares have beyond the stand-in's own shock, and
 * has mean zero given that, as jumps do. So both may count by the slope that the step has reached.
 */
function gainsOf({ paths: { jumps } }: Basis, step: Scope, black: Black): Gains {
  const moved = step.define({
    next: 'forward * exp(shock - inStep / 2)',
    scatter: 'sum(bends * shocks^2) - totalBend - (shock^2 / inStep - 1) * sharedBend',
  });
  const { value: reached, delta: slope } = black(moved, 'next', 'later');
  const parts = moved
    .with({ reached, slope, sizeShocks: jumps?.sizeShocks ?? 0, meanJumps: jumps?.meanJumps ?? 0 })
    .define({
      ofScatter: 'slope * next * scatter * (curvature * dt)',
      ofCounts: jumps ? 'slope * next * sum(shares * meanJumps * sideShocks)' : '0',
      ofSizes: jumps ? 'slope * next * sum(shares * sizeShocks)' : '0',
    });
  const corrections = ['ofScatter', ...(jumps ? ['ofCounts', 'ofSizes'] : [])].map((name) => parts.value(name));
  return { main: parts.value('reached - value + ofScatter + ofCounts + ofSizes'), corrections };
}

export function extremeStandIn(basis: Basis, sign: number): ExtremeStandIn {
  const { before, paths, problem } = basis;
  const { model, level, timeline } = problem;
  const { correlation } = model.market;
  const horizon = horizonOf(basis);
  const strike = (optionOf(problem).strike as number) / level;
  const dt: Schedule = timeline.dt;
  const isOneEnough = needsOneLeg(problem);
  const market = before
    .with({ ...SOFT_MAXIMUM, ...LIMITS, ...horizon, sign, strike, level, dt, LEAST, S: paths.prices })
    .with({
      flat: typicalCorrelation(correlation, model.assets),
      sigma: paths.jumps?.diffusive ?? paths.volatilities,
    });
  const legs = withSoftMaximum(withLegs(basis, market), isOneEnough);

  const held = legs.define({ own: 'pulls * perPull' });
  const shares = paths.jumps ? held.holdAll('own') : held.list('own');
  const loadings = legs.with({ shares }).holdAll('shares * sigma');
  const bends = legs.with({ loadings }).holdAll('loadings * (sigma * perDeviations)');
  const now = legs
    .with({ shares, loadings, bends, covariances: correlation.covariancesWith(before, loadings) })
    .define({ variance: 'max(sum(loadings * covariances), 0) + LEAST' });
  const inStep = now.hold('variance * dt');
  const whole = now
    .with({ inStep, tail: isOneEnough ? TAILS.upper : TAILS.lower })
    .hold('max(tail * deviation^2 * (flat + (1 - flat) * dominance), inStep)');
  const later = now.with({ inStep, whole }).hold('whole - inStep');
  const forward = now.with({ whole }).hold('exp(max(min(sign * centre + whole / 2, MOST_LOGARITHM), -MOST_LOGARITHM))');
  const ofScatter = {
    bends,
    totalBend: now.hold('sum(bends)'),
    sharedBend: now.hold('sum(bends * covariances^2) / variance'),
    curvature: now.value('sign * SHARPNESS / 2 / apart'),
  };

  return {
    terms: { forward, strike, discount: horizon.discount, movingShare: 1, loadings, inStep, later, whole },
    dominance: now.value('dominance'),
    varianceSlopes: (delta, vega) =>
      now
        .with({ delta, vega, forward, whole })
        .define({ shifts: 'sign * (centre - means) + whole - variances' })
        .list('shares * response / variances * (delta * forward * shifts + vega * sqrt(whole)) * (memory / 2)'),
    gains: (step, black) => gainsOf(basis, step.with({ ...ofScatter, shares: paths.jumps ? shares : 0 }), black),
  };
}
