// Decides whether the proxy is to steer paths, and how low its guide may fall.
import { hull } from '../../formulas/range.js';
import { typicalCorrelation } from '../../market/correlation.js';
import { proxyToday } from '../../methods/regression/basis/proxy-today.js';
import { needsOneLeg } from '../../methods/regression/basis/proxy/eligible.js';
import type { Problem } from '../../problem/problem.js';
import { jumpFactorOf } from '../../problem/rare-jumps.js';

/** Where more paths pay, control variates do as well alone. They do less where all legs must pass the strike. */
const MOST_CHANCE = { usually: 0.15, ofAllLegs: 0.75, ofAwkwardLegs: 0.35 };

/** Whether today's prices would pay over half of what a path's best date does, so that exercise may be due at once. */
function isNearlyDue({ model, contract }: Problem, { best }: Payments): boolean {
  const today = model.market.spots.map((spot) => hull(spot));
  return contract.payoffRange(today, 0).high > best / 2;
}

/**
 * Steering does less for legs that move against each other, which the proxy takes as independent. And it keeps paths in
 * the money, where each close decision costs the duality gap many inner paths.
 */
function mostChanceOf(problem: Problem, payments: Payments): number {
  if (problem.contract.weights || needsOneLeg(problem)) return MOST_CHANCE.usually;
  const { market, assets } = problem.model;
  const areAwkward = typicalCorrelation(market.correlation, assets) < 0 || isNearlyDue(problem, payments);
  return areAwkward ? MOST_CHANCE.ofAwkwardLegs : MOST_CHANCE.ofAllLegs;
}

/** As shares of today's value. A higher floor steers less, and bears more with tails that the proxy lacks. */
const FLOOR = { usually: 0.05, withRareJumps: 0.3 };

/**
 * The proxy knows no early exercise, and a path's best payment takes foresight, so it is worth many times the proxy's
 * value. The floor rises with it beyond `usual` times, and beyond `most` the proxy is taken to be blind.
 */
const FORESIGHT = { usual: 20, most: 200 };

/** As a share of the level. A smaller guide would leave float32's range once it is squared. */
const LEAST_VALUE = 1e-12;

/** What scouts found: the mean of the best payment along a path, and the chance of any. */
export type Payments = Readonly<Record<'best' | 'chance', number>>;

/** As a share of the problem's level; 0 where paths are not to be steered. */
export function guideFloorOf(problem: Problem, { best, chance }: Payments): number {
  if (problem.spec.contract.type === 'term-sheet') return 0;
  const hasRareJumps = jumpFactorOf(problem) !== undefined;
  const isRare = chance <= mostChanceOf(problem, { best, chance });
  if (chance === 0 || !(hasRareJumps || isRare)) return 0;
  const [value, found] = [proxyToday(problem), best / problem.level];
  if (!(value > Math.max(found / FORESIGHT.most, LEAST_VALUE))) return 0;
  return (hasRareJumps ? FLOOR.withRareJumps : FLOOR.usually) * Math.max(value, found / FORESIGHT.usual);
}
