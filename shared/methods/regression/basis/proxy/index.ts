// The proxy: Black's value of a European option on a lognormal stand-in for the underlying. The stand-in takes each
// step by normals that the model has drawn, so the mean of its next value is known exactly, however rough a likeness it
// is. Its gain is a control variate that follows a payoff's tail and its last kink, as no polynomial does.
import type { Term } from '../../../../formulas/link.js';
import { sum } from '../../../../numerics/elementary.js';
import { optionOf, type Problem } from '../../../../problem/problem.js';
import type { Basis } from '../basis.js';
import { blackIn } from './black.js';
import { withDiffusiveGain, withJumpGain } from './gain.js';
import { outlookOf } from './outlook.js';
import { LEAST, standInOf, type Settled } from './stand-in.js';

/**
 * Where carry over the life takes the forward this many standard deviations away from the money, holders exercise long
 * before the maturity. A European's value then tells little, and costs more than it saves.
 */
const MOST_CARRY = 0.9;

function isExercisedSoon(problem: Problem): boolean {
  const { model, timeline, priceDeviation, level } = problem;
  const { type, exercise } = optionOf(problem);
  const { rate, dividends } = model.market;
  const yields = sum(dividends.map((curve) => curve.integral(0, timeline.maturity))) / model.assets;
  const carry = (type === 'put' ? 1 : -1) * (rate.integral(0, timeline.maturity) - yields);
  return exercise !== 'european' && carry > (MOST_CARRY * priceDeviation) / level;
}

/** Whether a problem's first control variate is the proxy's gain, whose coefficient is near 1. */
export function hasProxy(problem: Problem): boolean {
  const { spec, model, contract } = problem;
  if (spec.contract.type === 'term-sheet' || !model.proportional || spec.jumpFactor) return false;
  const { type, strike, knockOut, underlying = 'basket' } = optionOf(problem);
  const sums = model.assets === 1 ? ['basket', 'time-average', 'max', 'min'] : ['basket', 'time-average'];
  const isPositiveSum = sums.includes(underlying) && (contract.weights?.every((weight) => weight >= 0) ?? false);
  const hasFixedStrike = type !== 'custom' && typeof strike === 'number' && strike > 0;
  return hasFixedStrike && isPositiveSum && !knockOut && !isExercisedSoon(problem);
}

/** Control variates for what the proxy gets wrong, which is mostly its variance, so each is in proportion to its vega. */
function addCorrections({ problem: { model }, paths }: Basis, add: (formula: string) => void): void {
  add('vega * shock');
  add('perVariance * (shock^2 - inStep)');
  if (model.varianceLaw) add('perVariance * sqrt(variance) * sum(shares * sideShocks) * (memory * xi * sqrt(dt) / 2)');
  if (paths.jumps) {
    add('ofJumps');
    add('perVariance * (ofCounts^2 - movingShare^2 * sum(shares^2 * meanJumps^2 * counts))');
  }
  // A basket's variance rises when its more volatile assets gain on the rest.
  if (model.assets > 1) add('perVariance * sqrt(variance) * sum(loadings^2 * shocks) * (memory * sqrt(dt))');
}

/** Adds the proxy's control variates, and returns its value in the basis's scale, as a term of `before`. */
export function addProxy(basis: Basis, weights: readonly number[], settled: Settled): Term {
  const { before, after, paths, problem, perScale, capping, likelihoodRatio: ratio } = basis;
  const { model, level, timeline } = problem;
  const sign = optionOf(problem).type === 'call' ? 1 : -1;
  const outlook = outlookOf(problem, weights, settled.share);
  const standIn = standInOf(basis, weights, settled, outlook);

  const start = blackIn(before, sign)(before.with(standIn), 'forward', 'whole');
  const now = before
    .with({ ...start, discount: outlook.discount, level, perScale, capping })
    .define({ toScale: 'discount * level * perScale' });
  const [value, delta, vega] = ['value', 'delta', 'vega'].map((name) => now.hold(name));
  const toScale = now.hold('toScale / capping');

  // Under importance sampling it is the unshifted innovations times the likelihood ratio that have mean zero.
  const { moves, shocks, sideShocks = 0, bulges } = paths.unshifted ?? paths;
  const drawn = after
    .with({ ...outlook, ...standIn, value, delta, vega, toScale, ratio, weights, level, LEAST, dt: timeline.dt })
    .with({ moves, shocks, sideShocks, bulges: bulges ?? 0, xi: model.varianceLaw?.volOfVariance ?? 0 })
    .define({
      shock: 'sum(loadings * shocks) * (movingShare * sqrt(dt))',
      ofBulges: bulges ? 'settles * sum(weights * growths / level * bulges)' : '0',
      move: 'movingShare * sum(weights * growths / level * moves) + ofBulges',
      weight: 'toScale * ratio',
      ofRatio: 'toScale * value * (ratio - 1)',
      perVariance: 'vega / sqrt(whole + LEAST)',
    });
  const black = blackIn(after, sign);
  const step = paths.jumps ? withJumpGain(drawn, black, paths.jumps) : withDiffusiveGain(drawn, black);
  basis.addControlVariates(step, 'weight * (gain + delta * mismatch) + ofRatio');
  if (ratio !== 1) basis.addControlVariates(step, 'ofRatio');
  addCorrections(basis, (formula) => basis.addControlVariates(step, `weight * (${formula})`));
  return now.keep('value * toScale');
}
