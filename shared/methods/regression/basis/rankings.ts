// The basis for the largest or smallest of several prices.
import type { Ranking } from '../../../contracts/drivers.js';
import type { Term } from '../../../formulas/link.js';
import type { Scope } from '../../../formulas/scope.js';
import { kernels } from '../../../kernels/paths.js';
import { tabulate } from '../../../numerics/elementary.js';
import { ofAssets, type Basis } from './basis.js';
import { addLeaderCarry } from './carry.js';
import { needsOneLeg } from './proxy/eligible.js';
import { extremeStandIn } from './proxy/extreme.js';
import { addProxy } from './proxy/index.js';
import {
  addLead,
  addLeadingCurvature,
  addLeadingMoves,
  addNearness,
  addStanding,
  rank,
  sharedCorrelation,
  type RankedLegs,
} from './ranked-legs.js';

/**
 * A rival's weight falls to 0 at `DEVIATIONS` standard deviations behind the lead, over the next step and
 * `SHARE_OF_TIME_LEFT`. A longer range takes in more of the legs that may win, but also more noise from those that do not.
 */
const RIVALS = { DEVIATIONS: 4, SHARE_OF_TIME_LEFT: 0.3, LEAST_RANGE: 1e-4, LEAST_WEIGHT: 1e-6 };

/**
 * A leg that is d standard deviations ahead of the leader at the horizon wins with a chance of about
 * ½ exp(`SLOPE` d − `BEND` d²). `CONVEXITY` is the share of the variance by which a lognormal leg's worth leads its median.
 */
const WINNING = { SLOPE: 1.1, BEND: 0.3, CONVEXITY: 0.3, LEAST_VARIANCE: 1e-8, LEAST_RATIO: 1e-9 };

/**
 * Weighs each leg from 1 at the lead to 0 at a distance that it is unlikely to make up, and adds control variates for
 * their move and their `scatter`. Returns a scope of `after` that names that, their weighted `shock`, and its sums.
 */
function addRivals(basis: Basis, legs: RankedLegs): Scope {
  const { assets, weights, sign, values, best, sigma, perPrice, perMove } = legs;
  const { before, after, block, paths, problem, timeLeft } = basis;
  const { stride } = block;
  const size = values.length;
  const slopes = before
    .with({ ...RIVALS, sign, sigma, perPrice, timeLeft, dt: problem.timeline.dt })
    .define({ range: 'DEVIATIONS * sigma[1] * sqrt(dt + SHARE_OF_TIME_LEFT * timeLeft) + LEAST_RANGE' })
    .keep('sign / range * perPrice');
  // Each leg's weight, and then their sum.
  const rivals = block.states(size + 1);
  before.call(() =>
    kernels.weighRivals(
      values[0].address,
      stride,
      size,
      best[0].address,
      slopes.address,
      block.count,
      rivals[0].address,
    ),
  );
  const total = rivals[size];
  const perRival = before.with({ ...RIVALS, total }).hold('1 / (total + LEAST_WEIGHT)');
  if (size > 3) basis.addFeatures(before.with({ perRival }), 'sqrt(perRival)');

  const step = after.with({ weights, moves: ofAssets(paths.moves, assets), z: ofAssets(paths.shocks, assets) });
  const [[moves], [shocks]] = [step.keepAll('weights * moves'), step.keepAll('z')];
  const [moved, first, second, third, squares] = block.scratches(5);
  after.call(() =>
    kernels.rivalSums(rivals[0].address, moves.address, shocks.address, stride, size, block.count, moved.address),
  );
  const sums = after.with({ moved, first, second, third, squares, total, perRival, perMove }).define({
    shock: 'first * perRival',
    scatter: '(second - total) * perRival',
  });
  if (size > 2) basis.addControlVariates(sums, 'moved * perMove * perRival');
  basis.addControlVariates(sums, 'scatter');
  return sums;
}

/** The second and third orders of a smooth function of the rivals' shock and scatter. */
function addHigherOrders(basis: Basis, legs: RankedLegs, rivals: Scope): void {
  const flat = sharedCorrelation(basis, legs.assets);
  const sums = rivals
    .with({ rho: flat ?? 0 })
    .define({ variance: '((1 - rho) * squares + rho * total^2) * perRival^2' });
  if (flat === undefined) addLeadingCurvature(basis, legs, legs.challenger, 1);
  else basis.addControlVariates(sums, 'shock^2 - variance');
  // Odd powers of normals have mean zero whatever their correlation.
  basis.addControlVariates(sums, 'shock * scatter', 'third * perRival - 3 * shock', 'shock * (shock^2 - 3 * variance)');
}

/** Where the legs move alike, their ranked values are the whole state. */
function addLikeLegs(basis: Basis, legs: RankedLegs, isAlone: boolean): void {
  addStanding(basis, legs, 2);
  if (legs.assets.length > 2) addStanding(basis, legs, 3);
  addLeadingMoves(basis, legs, legs.challenger, 1);
  if (isAlone) return addHigherOrders(basis, legs, addRivals(basis, legs));
  // Triggers and other drivers make better use of the room.
  if (legs.assets.length > 2) addRivals(basis, legs);
  addLeadingCurvature(basis, legs, legs.challenger, 1);
}

/**
 * Otherwise a leg counts by the rough worth of an option to swap the leader for it (after Margrabe, 1978), and the
 * leader's own volatility and dividend are features.
 */
function addUnlikeLegs(basis: Basis, legs: RankedLegs): void {
  const { assets, weights, sign, values, leader, lead, sigma, perPrice, perMove } = legs;
  const { paths, problem, timeLeft } = basis;
  const { level, timeline, model } = problem;
  const size = assets.length;
  const market = {
    yields: ofAssets(basis.dividends, assets),
    flat: model.market.correlation.flat ?? 0,
    dt: timeline.dt,
  };
  const positions = tabulate(size, (leg) => leg);
  const contest = basis.before
    .with({ ...WINNING, ...market, sign, values, leader, lead, sigma, perPrice, level, timeLeft, positions })
    .define({
      leadSigma: 'sigma[leader]',
      leadYield: 'yields[leader]',
      behind: model.proportional ? 'sign * log(max(values * perPrice, LEAST_RATIO))' : 'sign * (values - lead) / level',
      horizon: '(dt + timeLeft) / 2',
      apart: 'sqrt(max(sigma^2 + leadSigma^2 - 2 * flat * sigma * leadSigma, LEAST_VARIANCE) * horizon)',
      drift: `(leadYield - yields) * horizon${model.proportional ? ' + CONVEXITY * apart^2' : ''}`,
      d: 'min((behind + sign * drift) / apart, 1)',
    });
  const chance = contest.holdAll('exp(d * (SLOPE - BEND * d)) * (positions != leader)');
  const worths = contest.with({ chance }).define({ worth: 'chance * apart' });
  const {
    best: bestWorths,
    places: [challenger],
  } = rank(basis, worths.keepAll('worth'), 1);
  const now = worths.with({ bestWorths, challenger }).define({ totalWorth: 'sum(worth)' });
  const [totalChance, challengerChance] = [now.hold('sum(chance)'), now.hold('chance[challenger]')];

  basis.addFeatures(now, size > 2 ? 'totalWorth / (1 + totalWorth)' : 'totalWorth');
  if (basis.volatilitiesDiffer(assets)) basis.addFeatures(now, 'leadSigma');
  if (basis.dividendsDiffer(assets)) basis.addFeatures(now, 'leadYield');
  addStanding(basis, legs, 2);
  if (size > 2) basis.addFeatures(now, 'bestWorths[1]', 'sigma[challenger]');
  if (size > 3) basis.addFeatures(now, 'bestWorths[2]');
  basis.coefficientFeatures = 4;

  addLeadingMoves(basis, legs, challenger, challengerChance);
  addLeadingCurvature(basis, legs, challenger, challengerChance);
  const [moves, z] = [ofAssets(paths.moves, assets), ofAssets(paths.shocks, assets)];
  const step = basis.after.with({ weights, moves, z, leader, chance, totalChance, perMove });
  if (size > 2) {
    const curvature = now.holdAll('chance * sigma^2 / apart');
    const totalCurvature = basis.before.with({ curvature }).hold('sum(curvature)');
    basis.addControlVariates(
      step.with({ curvature, totalCurvature }),
      'sum(chance * weights * moves) * perMove / (1 + totalChance)',
      '(sum(curvature * z^2) - totalCurvature) / (1 + totalChance)',
    );
  }
  if (paths.sideShocks) {
    const sides = step.with({ side: basis.sideShocksOf(assets) });
    basis.addControlVariates(sides, 'side[leader]', 'sum(chance * side) / (1 + totalChance)');
  }
}

/**
 * Where one leg is enough to pay, the holder waits while a rival or the strike is near. The proxy's excess over the
 * payoff measures both, whereas the proxy itself says little that the lead does not. So cells split on that first.
 */
function addTimeValue(basis: Basis, legs: RankedLegs, proxy: Term): void {
  const { before, features, perScale, simulation } = basis;
  const now = before.with({ proxy, perScale, moneyness: simulation.option.moneyness });
  basis.splitFeatures = [features.length, features.length + 1, 0];
  basis.addFeatures(now, 'proxy - max(moneyness, 0) * perScale');
  addStanding(basis, legs, 2);
}

/** For a ranking that is all that an option with a proxy depends on. */
function addAroundProxy(basis: Basis, legs: RankedLegs): void {
  const { assets, sign, leader, challenger, sigma } = legs;
  const standIn = extremeStandIn(basis, sign);
  const { dominance } = standIn;
  const proxy = addProxy(basis, standIn);
  const now = basis.before.with({ proxy, dominance, leader, challenger, sigma, yields: basis.dividends });
  const volatilitiesDiffer = basis.volatilitiesDiffer(assets);
  if (needsOneLeg(basis.problem)) {
    addTimeValue(basis, legs, proxy);
  } else {
    basis.addFeatures(now, 'proxy');
    addNearness(basis, legs);
  }
  if (volatilitiesDiffer) basis.coefficientFeatures = 4;
  if (volatilitiesDiffer) basis.addFeatures(now, 'sigma[leader]');
  if (basis.dividendsDiffer(assets) && (!volatilitiesDiffer || needsOneLeg(basis.problem)))
    basis.addFeatures(now, 'yields[leader]');
  if (assets.length > 2) {
    basis.addFeatures(now, 'dominance');
    addStanding(basis, legs, 3);
  }
  if (basis.hasRandomVolatility || (volatilitiesDiffer && assets.length > 2))
    basis.addFeatures(now, 'sigma[challenger]');
  addLeadingMoves(basis, legs, challenger, 1);
}

/** `isAlone` says that the ranking is all that the contract depends on. */
export function addRanking(basis: Basis, ranking: Ranking, isAlone: boolean): void {
  const { assets, weights } = ranking;
  const legs = addLead(basis, ranking);
  addLeaderCarry(basis, legs);
  if (basis.hasProxy) return addAroundProxy(basis, legs);
  const weightsMatter = !basis.problem.model.proportional && weights.some((weight) => weight !== weights[0]);
  const differ = basis.volatilitiesDiffer(assets) || basis.dividendsDiffer(assets) || weightsMatter;
  if (differ || basis.paths.sideShocks) addUnlikeLegs(basis, legs);
  else addLikeLegs(basis, legs, isAlone);
}
