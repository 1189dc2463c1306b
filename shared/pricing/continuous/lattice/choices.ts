// The lattices that an option may be solved on.
import { SAME_DATE } from '../../../fields/schedule.js';
import { knotsBetween } from '../../../models/normal-law.js';
import { pow, tabulate } from '../../../numerics/elementary.js';
import type { Square } from '../../../numerics/vectors.js';
import type { Problem } from '../../../problem/problem.js';
import { hasRidge } from '../../../problem/ridge.js';
import { covarianceOfSpreads, narrowestSpread, typicalDeviation, type LogPrices } from './law.js';
import { jumpingOf, stagesOf, type Stage } from './layout.js';
import { areStable, inBestOrder, longestMove } from './moves.js';
import { hasSizes, sizesFor } from './sizes.js';
import { fitInMemory, workOf } from './work.js';

/** Those whose prices are lognormal, at least between jumps. */
const MODELS = ['black-scholes', 'merton'];

/** Each lattice takes about this many times the work of the last. */
const WORK_RATIO = 4;

const MOST_CHOICES = 9;

/** Each knot costs a period on every lattice. */
const MOST_KNOTS = 400;

/** Spreads must vary in every direction, by this share of the prices' own standard deviation. */
const LEAST_SPREAD = 1e-3;

/** In standard deviations. Further out, a lattice's tails are too far from the normal's to extrapolate. */
const FURTHEST_MONEY = 5;

/** In standard deviations of the noise. A longer jump would span too many nodes. */
const LONGEST_JUMP = 100;

/** A lattice says nothing of the next if a move spans more standard deviations at the maturity. */
const LONGEST_MOVE = 1.5;

export interface Choice {
  /** See `stagesOf`. */
  readonly fineness: number;
  /** In nanoseconds. */
  readonly work: number;
  /** The spacing, over the scale of the value's sharpest bend. That narrows with the distance to the money. */
  readonly coarseness: number;
}

function canMove(covariance: Square): boolean {
  const ofSpreads = covarianceOfSpreads(covariance);
  const widest = Math.sqrt(Math.max(...covariance.map((row, i) => row[i])));
  return typicalDeviation(ofSpreads) > LEAST_SPREAD * widest && areStable(ofSpreads);
}

function areJumpsShort(law: LogPrices): boolean {
  return law.jumps.every(
    ({ intensity, mean, deviation }, i) =>
      intensity === 0 || Math.abs(mean) + deviation < LONGEST_JUMP * law.smoothingOf(i),
  );
}

/** Nothing where no lattice can follow the prices. */
function lawFor(problem: Problem): LogPrices | undefined {
  const { model, timeline, spec } = problem;
  const drops = model.market.discreteDividends.flat().some(({ time }) => time <= timeline.maturity + SAME_DATE);
  if (!MODELS.includes(spec.model.type) || drops || !hasRidge(problem) || !hasSizes(problem)) return undefined;
  const edges = [0, ...knotsBetween(model.market, 0, timeline.maturity), timeline.maturity];
  if (edges.length > MOST_KNOTS) return undefined;
  const law = inBestOrder(problem);
  const isSuited =
    law.toTheMoney() <= FURTHEST_MONEY &&
    areJumpsShort(law) &&
    edges.slice(1).every((to, i) => canMove(law.covariance(edges[i], to)));
  return isSuited ? law : undefined;
}

/** A drift that outruns the noise over one node would give a move's two sides chances of opposite signs. */
const followsDrift = ({ periods }: Stage): boolean => periods.every(({ tilt }) => tilt <= 1);

/** From the coarsest that is fine enough to the finest that fits in memory; none where a lattice does not suit. */
export function latticesFor(problem: Problem): Choice[] {
  const law = lawFor(problem);
  if (!law) return [];
  const { coarsest } = sizesFor(problem);
  const finenesses = tabulate(MOST_CHOICES, (k) => coarsest * pow(WORK_RATIO, k / (problem.model.assets + 2)));
  const whole = law.covariance(0, problem.timeline.maturity);
  const sharpestBend = narrowestSpread(whole) / (1 + law.toTheMoney());
  return finenesses.flatMap((fineness) => {
    const [stages, jumping] = [stagesOf(law, fineness), jumpingOf(law, fineness)];
    const [{ spacing }] = stages;
    const isFine = spacing * longestMove(covarianceOfSpreads(whole)) <= LONGEST_MOVE && stages.every(followsDrift);
    if (!isFine || !fitInMemory(stages, jumping)) return [];
    return [{ fineness, work: workOf(stages, jumping), coarseness: spacing / sharpestBend }];
  });
}
