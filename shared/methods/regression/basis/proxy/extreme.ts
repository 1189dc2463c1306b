// The stand-in for the largest or the smallest price.
// Logarithms of prices are turned by `sign`, so that the extreme is the largest. Given the legs' `means` and `variances`
// at the maturity, `one-leg.ts` or `all-legs.ts` takes it as normal, and defines its `centre` and `ownVariance`; the
// centre's slopes and bends by each leg, `shares` and `curvatures`; and the `dominance`.
import type { Schedule } from '../../../../formulas/block.js';
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import { tabulate } from '../../../../numerics/elementary.js';
import { optionOf } from '../../../../problem/problem.js';
import type { Basis } from '../basis.js';
import { varianceSlopesOfAllLegs, withAllLegsPassing } from './all-legs.js';
import type { Black } from './black.js';
import { needsOneLeg } from './eligible.js';
import { jumpGainOf, sharpnessesOf } from './extreme-jumps.js';
import { horizonOf, legsCorrelationOf } from './horizon.js';
import { leaningsOf, varianceSlopesOfOneLeg, withOneLegPassing } from './one-leg.js';
import { withSmile } from './smile.js';
import { LEAST, withReached, type Gains, type StandIn } from './stand-in.js';

/** Limits that keep exponentials within float32, and legs apart whatever their correlation. */
const LIMITS = { MOST_LOGARITHM: 30, LEAST_APART: 0.01 };

export interface ExtremeStandIn extends StandIn {
  /** A term of `before`: how much the likeliest legs dominate, from 0 to 1. */
  readonly dominance: Term;
}

/** Defines each leg's `variances` at the strike, their `response` to those at the money, and its `means`. */
function withLegs({ problem: { model } }: Basis, market: Scope): Scope {
  const legs = market.define({ logPrices: 'log(S * (1 / level) + LEAST)', logGrowths: 'log(growths + LEAST)' });
  const strikes = legs.define({
    logStrike: 'log(strike) - logGrowths - logPrices',
    along: 'memory',
    across: 'memory^2',
  });
  const withVariances = model.varianceLaw
    ? withSmile(strikes, model.varianceLaw).define({ variances: 'atStrike + LEAST' })
    : legs.define({ variances: 'atTheMoney', response: '1' });
  return withVariances.define({
    apart: 'sqrt(max(1 - flat, LEAST_APART))',
    drifts: 'sign * (logGrowths - variances / 2)',
    means: 'sign * logPrices + drifts',
  });
}

/**
 * Legs that scatter raise their maximum. `scatter` is what the shocks' squares have beyond the stand-in's own shock, and
 * has mean zero given that, as jumps do. So both may count from where the step's shock has led.
 */
function gainsOf({ paths: { jumps }, problem: { model } }: Basis, step: Scope, black: Black, leanings?: Term[]): Gains {
  const moved = step.define({
    next: 'forward * exp(shock - inStep / 2)',
    scatter: 'sum(bends * shocks^2) - totalBend - (shock^2 / inStep - 1) * sharedBend',
  });
  const parts = withReached(moved, black).define({
    ofScatter: 'nextSlope * scatter * (sign / 2 * dt)',
    // What changes of volatility within the step did to the legs' moves.
    ofMismatch: 'delta * forward * (sum(exposures * moves) - shock)',
  });
  const inMain = [
    parts.value('ofScatter'),
    ...(jumps ? [jumpGainOf(parts, black, jumps)] : []),
    ...(model.hasRandomVolatility ? [parts.value('ofMismatch')] : []),
  ];
  const ofLeaning = leanings ? [parts.with({ leanings }).value('delta * forward * sum(leanings * moves)')] : [];
  return {
    moved: parts,
    main: parts.with({ inMain }).value('reached - value + sum(inMain)'),
    corrections: [...inMain, ...ofLeaning],
  };
}

export function extremeStandIn(basis: Basis, sign: number): ExtremeStandIn {
  const { before, paths, problem } = basis;
  const { model, level, timeline } = problem;
  const { correlation } = model.market;
  const horizon = horizonOf(basis);
  const strike = (optionOf(problem).strike as number) / level;
  const dt: Schedule = timeline.dt;
  const market = before.with({ ...LIMITS, ...horizon, sign, strike, level, dt, LEAST, S: paths.prices }).with({
    flat: legsCorrelationOf(basis),
    sigma: paths.jumps?.diffusive ?? paths.volatilities,
  });
  const each = withLegs(basis, market);
  const isOneLeg = needsOneLeg(problem);
  const legs = isOneLeg ? withOneLegPassing(each) : withAllLegsPassing(basis, each);
  const mayLean = isOneLeg && basis.volatilitiesDiffer(tabulate(model.assets, (asset) => asset));
  const leanings = mayLean ? leaningsOf(legs) : undefined;

  const shares = paths.jumps ? legs.holdAll('shares') : legs.list('shares');
  const loadings = legs.with({ shares }).holdAll('shares * sigma');
  const bends = legs.holdAll('curvatures * sigma^2');
  const now = legs
    .with({ shares, loadings, bends, covariances: correlation.covariancesWith(before, loadings) })
    .define({ variance: 'max(sum(loadings * covariances), 0) + LEAST' });
  const inStep = now.hold('variance * dt');
  const whole = now.with({ inStep }).hold('max(ownVariance, inStep)');
  const later = now.with({ inStep, whole }).hold('whole - inStep');
  const forward = now.with({ whole }).hold('exp(max(min(sign * centre + whole / 2, MOST_LOGARITHM), -MOST_LOGARITHM))');
  const ofJumps = paths.jumps && { shares, sharpnesses: sharpnessesOf(now) };
  const ofScatter = {
    bends,
    totalBend: now.hold('sum(bends)'),
    sharedBend: now.hold('sum(bends * covariances^2) / variance'),
    sign,
    exposures: model.hasRandomVolatility ? now.holdAll('shares / (S + LEAST * level)') : 0,
  };

  return {
    terms: { forward, strike, discount: horizon.discount, movingShare: 1, loadings, inStep, later, whole },
    shares,
    curvatures: legs.list('sign * curvatures'),
    dominance: now.value('dominance'),
    varianceSlopes(delta, vega) {
      const slopesOf = isOneLeg ? varianceSlopesOfOneLeg : varianceSlopesOfAllLegs;
      const twice = slopesOf(now.with({ delta, vega, forward, whole }));
      return now.with({ twice }).list('twice * response * (memory / 2)');
    },
    gains: (step, black) => gainsOf(basis, step.with({ ...ofScatter, ...ofJumps }), black, leanings),
  };
}
