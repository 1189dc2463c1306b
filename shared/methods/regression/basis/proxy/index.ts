// The proxy: Black's value of a European option on a lognormal stand-in for the underlying. The stand-in takes each
// step by normals that the model has drawn, so the mean of its next value is known exactly, however rough a likeness it
// is. Its gain is a control variate that follows a payoff's tail and its last kink, as no polynomial does.
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import { optionOf } from '../../../../problem/problem.js';
import type { Basis } from '../basis.js';
import { blackIn } from './black.js';
import { drawnShocksOf } from './drawn-shocks.js';
import { guideOf } from './guide.js';
import { varianceGainsOf } from './random-variance.js';
import { LEAST, type StandIn } from './stand-in.js';

/** Before a step, in terms that outlast it: Black's undiscounted value and its slopes. */
type Start = Readonly<Record<'value' | 'delta' | 'vega', Term>> & {
  /** By each random variance, times that variance's own volatility. */
  readonly byVariances: readonly Term[];
};

function startOf({ before, problem }: Basis, standIn: StandIn, sign: number): Start {
  const { varianceLaw } = problem.model;
  const now = before.with(blackIn(before, sign)(before.with(standIn.terms), 'forward', 'whole'));
  const [value, delta, vega] = ['value', 'delta', 'vega'].map((name) => now.hold(name));
  const byVariances = varianceLaw
    ? before.with({ slopes: standIn.varianceSlopes(delta, vega), xi: varianceLaw.volOfVariance }).holdAll('slopes * xi')
    : [0];
  return { value, delta, vega, byVariances };
}

/** Adds the gain, and corrections for what it gets wrong, which is mostly its variance. `drawn` also names `toUnit`. */
function addGains(basis: Basis, standIn: StandIn, now: Scope, drawn: Scope, sign: number): void {
  const { after, paths, problem, likelihoodRatio: ratio } = basis;
  const { varianceLaw } = problem.model;
  // Under constant drifts it is the unshifted innovations times the likelihood ratio that have mean zero.
  const { moves, shocks, sideShocks = 0 } = paths.unshifted ?? paths;
  const step = drawn.with({ moves, shocks, sideShocks, ratio, LEAST, dt: problem.timeline.dt }).define({
    shock: 'sum(loadings * shocks) * (movingShare * sqrt(dt))',
    perVariance: 'vega / sqrt(whole + LEAST)',
    weight: 'toUnit * ratio',
    ofRatio: 'toUnit * value * (ratio - 1)',
  });
  const { main, corrections, moved } = standIn.gains(step, blackIn(after, sign));
  const ofVariances = varianceLaw ? varianceGainsOf(basis, varianceLaw, now, moved) : [];
  basis.addControlVariates(step.with({ parts: [main, ...ofVariances] }), 'weight * sum(parts) + ofRatio');
  const { drifts, contract } = basis.simulation;
  for (const own of drifts ? drawnShocksOf(basis, drifts, now, step) : [])
    basis.addControlVariates(step.with({ own }), 'own');
  // Beside those, these add nothing for an extreme but a rare, huge likelihood ratio.
  if (!drifts || contract.dependence.kind !== 'ranking') {
    if (ratio !== 1) basis.addControlVariates(step, 'ofRatio');
    basis.addControlVariates(step, 'weight * (vega * shock)', 'weight * (perVariance * (shock^2 - inStep))');
  }
  for (const correction of [...ofVariances, ...corrections])
    basis.addControlVariates(step.with({ correction }), 'weight * correction');
}

/** Adds the proxy's control variates, and returns a feature for its value, as a term of `before`. */
export function addProxy(basis: Basis, standIn: StandIn): Term {
  const { before, after, problem, perScale } = basis;
  const sign = optionOf(problem).type === 'call' ? 1 : -1;
  const start = startOf(basis, standIn, sign);
  basis.proxyValue = start.value;
  const now = before
    .with({
      ...standIn.terms,
      ...start,
      sign,
      shares: standIn.shares,
      curvatures: standIn.curvatures,
      level: problem.level,
      perScale,
    })
    .define({ toScale: 'discount * level * perScale' });
  const guide = guideOf(basis, now);
  if (guide) basis.unitShare = guide.unitShare;

  const toUnit = now.with({ unitShare: basis.unitShare }).hold('toScale / unitShare');
  addGains(basis, standIn, now, after.with({ ...standIn.terms, ...start, toUnit }), sign);
  if (!guide) return now.keep('value * toScale');
  // The model's own innovations have no mean of zero once they are steered.
  basis.closeControlVariates();
  return guide.feature;
}
