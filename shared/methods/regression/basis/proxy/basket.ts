// The stand-in for a basket's last value, or for the part of its average that is still open.
import type { Schedule } from '../../../../formulas/block.js';
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import { typicalCorrelation } from '../../../../market/correlation.js';
import type { VarianceLaw } from '../../../../models/model.js';
import { optionOf } from '../../../../problem/problem.js';
import type { Basis } from '../basis.js';
import { withDiffusiveGain, withJumpGain } from './basket-gain.js';
import type { Black } from './black.js';
import { outlookOf } from './outlook.js';
import { withSmile } from './smile.js';
import { LEAST, type Gains, type StandIn } from './stand-in.js';

/** The share of the underlying at maturity that is known at each time, and that share's mean. */
export interface Settled {
  readonly share: Schedule;
  readonly mean: Term;
}

/** Defines the variance `atStrike` after the step, from the root of each asset's expected variance and its `pulls` on the sum. */
function withRevertingVariances({ problem: { model } }: Basis, now: Scope, law: VarianceLaw): Scope {
  const flat = typicalCorrelation(model.market.correlation, model.assets);
  const expected = now.with({ flat, theta: law.longVariances }).define({
    roots: 'sqrt(theta * max(years - memory, 0) + LEAST + memory * sigma^2)',
    parts: 'shares * roots',
    pulls: '(1 - flat) * parts + flat * sum(parts)',
    weighedPulls: 'shares * pulls',
    atTheMoney: 'max(sum(parts * pulls), LEAST)',
    logStrike: 'log(strike / forward)',
    along: 'memory * sum(weighedPulls * pulls) / atTheMoney',
    across: 'memory^2 * sum(weighedPulls^2) / atTheMoney',
  });
  return withSmile(expected, law);
}

function gainsOf({ paths, problem: { model } }: Basis, step: Scope, black: Black): Gains {
  const moved = paths.jumps ? withJumpGain(step, black, paths.jumps) : withDiffusiveGain(step, black);
  const ofJumps = ['ofJumps', 'perVariance * (ofCounts^2 - movingShare^2 * sum(shares^2 * meanJumps^2 * counts))'];
  // A basket's variance rises when its more volatile assets gain on the rest.
  const ofLeaning = 'perVariance * sqrt(variance) * sum(loadings^2 * shocks) * (memory * sqrt(dt))';
  const corrections = [...(paths.jumps ? ofJumps : []), ...(model.assets > 1 ? [ofLeaning] : [])];
  return {
    moved,
    main: moved.value('gain + delta * mismatch'),
    corrections: corrections.map((own) => moved.value(own)),
  };
}

export function basketStandIn(basis: Basis, weights: readonly number[], settled: Settled): StandIn {
  const { before, paths, problem } = basis;
  const { model, level, timeline } = problem;
  const { jumps } = paths;
  const outlook = outlookOf(problem, weights, settled.share);
  const market = before
    .with({ ...outlook, ...settled, weights, level, LEAST, dt: timeline.dt })
    .with({ S: paths.prices, sigma: jumps?.diffusive ?? paths.volatilities })
    .define({ parts: 'weights * growths / level * S' });
  const forward = market.hold('sum(parts) + LEAST');
  const strike = market.with({ K: optionOf(problem).strike as number }).hold('max((K - share * mean) / level, LEAST)');
  const shares = market.with({ forward }).define({ perForward: '1 / forward' }).holdAll('parts * perForward');
  const loadings = market.with({ shares }).holdAll('shares * sigma');
  const variance = before.with({ own: model.market.correlation.varianceOf(before, loadings) }).hold('own');

  const ofJumps = jumps?.intensities.map((intensity, i) => intensity * jumps.meanSquares[i]) ?? 0;
  const known = market
    .with({ forward, strike, shares, variance, ofJumps })
    .define({ jumping: jumps ? 'sum(shares^2 * ofJumps)' : '0' });
  const now = model.varianceLaw
    ? withRevertingVariances(basis, known, model.varianceLaw)
    : known.define({ atStrike: 'base + memory * variance + years * jumping' });
  const [later, inStep] = [now.hold('atStrike'), now.hold('movingShare^2 * dt * variance')];
  const whole = now.with({ later, inStep }).hold('later + inStep + movingShare^2 * dt * jumping');
  const { discount, movingShare } = outlook;

  return {
    terms: { forward, strike, discount, movingShare, loadings, inStep, later, whole },
    shares: now.list('movingShare * shares'),
    curvatures: now.list('movingShare * shares * (1 - movingShare * shares)'),
    varianceSlopes: (_, vega) =>
      now.with({ vega, whole }).list('weighedPulls / roots * (response * vega * (memory / 2) / sqrt(whole + LEAST))'),
    gains(step, black) {
      const { bulges } = paths.unshifted ?? paths;
      const drawn = step.with({ ...outlook, shares, variance, weights, level, bulges: bulges ?? 0 }).define({
        ofBulges: bulges ? 'settles * sum(weights * growths / level * bulges)' : '0',
        move: 'movingShare * sum(weights * growths / level * moves) + ofBulges',
      });
      return gainsOf(basis, drawn, black);
    },
  };
}
