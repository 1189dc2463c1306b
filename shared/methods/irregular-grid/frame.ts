// Writes the prices as a function of time and of a standard Brownian motion whose clock runs from 0 to 1
// (Berridge and Schumacher, section 4.5). That is what lets one matrix serve every scenario.
import { valueAt, type Block, type Row, type Schedule } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import { resolveCorrelation } from '../../market/correlation.js';
import type { Market } from '../../market/market.js';
import { knotsBetween } from '../../models/normal-law.js';
import { exp, expm1, square, sum, tabulate } from '../../numerics/elementary.js';
import type { Timeline } from '../../paths/timeline.js';
import type { Problem } from '../../problem/problem.js';

/** A factor that explains less of the assets' variance than this is a singular correlation's rounding. */
const LEAST_VARIANCE = 1e-10;
/** How far two assets' shares of their variance in a step may differ, relative to those shares. */
const MISMATCH = 1e-6;

/** One asset over a timeline. Variances are of the log price, or in a normal model of the price over its growth. */
interface AssetProfile {
  /** The forward over the spot, at each time. */
  readonly growths: readonly number[];
  /** Up to each time. */
  readonly variances: readonly number[];
  /** At maturity. */
  readonly deviation: number;
  /** Rates of growth during each step, and volatilities over `deviation`. */
  readonly drifts: readonly number[];
  readonly relativeVolatilities: readonly number[];
}

export interface Frame {
  /** At least 1, even if nothing is random. */
  readonly dimensions: number;
  /** The Brownian motion's variance at each time. */
  readonly clock: readonly number[];
  /** Why one clock cannot serve all assets, if it cannot. */
  readonly mismatch?: string;
  /** A program that sets `prices` from the rows of `places`, which hold the Brownian motion over `scale`. */
  toPrices(block: Block, places: readonly Row[], prices: readonly Row[], scale: number): Program;
  /** The program that undoes `toPrices`. */
  toPlaces(block: Block, prices: readonly Row[], places: readonly Row[], scale: number): Program;
}

/** A timeline on whose steps every curve is constant. */
export function withCurveKnots({ model }: Problem, timeline: Timeline): Timeline {
  return timeline.withKnots(knotsBetween(model.market, 0, timeline.maturity));
}

function profileOf({ model: { market, law } }: Problem, timeline: Timeline, asset: number): AssetProfile {
  const during = (curve: Market['rate']): number[] => {
    const schedule = timeline.during(curve);
    return tabulate(timeline.steps, (step) => valueAt(schedule, step));
  };
  const [volatilities, dividends] = [during(market.volatilities[asset]), during(market.dividends[asset])];
  const drifts = during(market.rate).map((rate, step) => rate - dividends[step]);
  const [growths, variances] = [[1], [0]];
  drifts.forEach((drift, step) => {
    const dt = timeline.dt(step);
    // A normal price is measured over its growth, which shrinks each later shock.
    const deflatedTime = drift === 0 ? dt : -expm1(-2 * drift * dt) / (2 * drift);
    const varianceTime = law === 'normal' ? deflatedTime / square(growths[step]) : dt;
    variances.push(variances[step] + square(volatilities[step]) * varianceTime);
    growths.push(growths[step] * exp(drift * dt));
  });
  const deviation = Math.sqrt(variances[timeline.steps]);
  return {
    growths,
    variances,
    deviation,
    drifts,
    relativeVolatilities: volatilities.map((volatility) => volatility / deviation),
  };
}

function mismatchOf({ model }: Problem, [first, ...others]: readonly AssetProfile[]): string | undefined {
  if (
    model.law === 'normal' &&
    others.some(({ drifts }) => drifts.some((drift, step) => drift !== first.drifts[step]))
  ) {
    return 'needs one dividend for all assets of a bachelier model';
  }
  const differs = (relative: number, step: number): boolean =>
    Math.abs(relative - first.relativeVolatilities[step]) > MISMATCH * relative;
  return others.some(({ relativeVolatilities }) => relativeVolatilities.some(differs))
    ? "needs the assets' volatility curves to be multiples of one another"
    : undefined;
}

/** The columns of the moving assets' Cholesky factor that matter, each with the asset that it starts at. */
function factorsOf({ correlation, spots }: Market, moving: readonly number[]): { asset: number; column: number[] }[] {
  if (moving.length === 0) return [];
  const among = moving.map((i) => moving.map((j) => correlation.between(i, j)));
  const factor = resolveCorrelation(moving.length, among).factor();
  const columnOf = (k: number): number[] =>
    spots.map((_, i) => (moving.includes(i) ? factor[moving.indexOf(i) * moving.length + k] : 0));
  return moving
    .map((asset, k) => ({ asset, column: columnOf(k) }))
    .filter(({ column }) => sum(column.map(square)) > LEAST_VARIANCE);
}

/** The frame of a lognormal or normal problem, over its own timeline or a finer one. */
export function frameOf(problem: Problem, timeline: Timeline = problem.timeline): Frame {
  const { market, law } = problem.model;
  const knotted = withCurveKnots(problem, timeline);
  const atOwnTimes = (values: readonly number[]): number[] =>
    timeline.times.map((time) => values[knotted.nearest(time)]);
  const profiles = market.spots
    .map((_, asset) => profileOf(problem, knotted, asset))
    .map((profile) => ({ ...profile, growths: atOwnTimes(profile.growths), variances: atOwnTimes(profile.variances) }));
  const moving = profiles.flatMap(({ deviation }, asset) => (deviation > 0 ? [asset] : []));
  const factors = factorsOf(market, moving);
  const elapsed = moving.length > 0 ? profiles[moving[0]].variances : timeline.times;

  const namesOf = (asset: number, scale: number): Record<string, number | number[] | Schedule> => {
    const { growths, variances, deviation } = profiles[asset];
    const spot = market.spots[asset];
    return {
      spot,
      growth: (step) => growths[step],
      median: (step) => spot * growths[step] * exp(-variances[step] / 2),
      loadings: factors.length > 0 ? factors.map(({ column }) => column[asset] * deviation * scale) : [0],
    };
  };
  return {
    dimensions: Math.max(factors.length, 1),
    clock: elapsed.map((variance) => variance / elapsed[timeline.steps]),
    mismatch: mismatchOf(
      problem,
      moving.map((asset) => profiles[asset]),
    ),
    toPrices(block, places, prices, scale) {
      const program = new Program(block);
      const formula =
        law === 'normal' ? 'growth * (spot + sum(loadings * places))' : 'median * exp(sum(loadings * places))';
      prices.forEach((price, asset) => program.with({ ...namesOf(asset, scale), places }).set(price, formula));
      return program;
    },
    toPlaces(block, prices, places, scale) {
      const program = new Program(block);
      const move = law === 'normal' ? 'price / growth - spot' : 'log(price / median)';
      // The factor is triangular, so each coordinate follows from its asset and the coordinates before it.
      factors.forEach(({ asset }, k) => {
        const earlier = places.map((place, j) => (j < k ? place : 0));
        program
          .with({ ...namesOf(asset, scale), price: prices[asset], earlier })
          .set(places[k], `(${move} - sum(loadings * earlier)) / loadings[${k + 1}]`);
      });
      return program;
    },
  };
}
