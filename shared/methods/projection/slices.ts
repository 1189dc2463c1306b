// The Markovian projection itself: the basket's variance and drift given its value (equations 12 and 13).
import { covarianceOfSums, deviationsOf, knotsBetween, shockSizes } from '../../models/normal-law.js';
import { exp, square, sum, tabulate } from '../../numerics/elementary.js';
import type { PathRange } from '../../paths/random.js';
import type { Problem } from '../../problem/problem.js';
import type { Complete, proto } from '../../shards/messages.js';
import { defineShard } from '../../shards/shard.js';
import { Frame } from './frame.js';
import { linearForm, LognormalBasket, quadraticForm } from './laplace.js';
import { POINTS, runPilot, type Drivers } from './pilot.js';

export type Slice = Complete<proto.ProjectionSlice>;
type Period = Pick<Slice, 'from' | 'to'>;

interface Point {
  readonly coordinate: number;
  readonly variance: number;
  readonly drift: number;
  readonly sampled?: boolean;
}

/** The dynamics change slowly, so they are held constant over at least this many periods. */
const PERIODS = 12;

/** With more knots than this the periods ignore them, and take the curves' averages. */
const MOST_KNOTS = 36;

/** Newton's method costs the cube of the assets, while the pilot's noise falls with their number. */
const MOST_LAPLACE_ASSETS = 64;

/** More paths check Laplace's approximation more sharply, and are drawn again for each period. */
const PILOT_PATHS = 16_384;

/** Laplace's variance is kept within this share of the pilot's, and so many of its errors. Less trades its bias for noise. */
const AGREEMENT = 0.02;
const NOISE_ERRORS = 4;

/** A normal basket's points span this many standard deviations either way, about as far as a pilot's do. */
const NORMAL_SPAN = 2.5;

/** A coordinate with less variance than this is not random, and nothing can be regressed on it. */
const LEAST_VARIANCE = 1e-14;

/** The periods to project, in order. */
export function sliceRequests({ model, timeline }: Problem, seed: number): Complete<proto.ProjectionSliceRequest>[] {
  const { maturity } = timeline;
  const knots = knotsBetween(model.market, 0, maturity);
  const follows = knots.length <= MOST_KNOTS;
  const edges = [0, ...(follows ? knots : []), maturity];
  const paths = { seed, stage: 'projection-pilot', first: 0, count: PILOT_PATHS };
  return edges.slice(1).flatMap((end, piece) => {
    const length = end - edges[piece];
    const parts = follows ? Math.ceil((PERIODS * length) / maturity) : PERIODS + MOST_KNOTS;
    const edge = (part: number): number => end - length * (1 - part / parts);
    return tabulate(parts, (part) => ({ from: edge(part), to: edge(part + 1), paths }));
  });
}

/** Normal prices need no approximation: the variance is the same everywhere, and the drift is linear. */
function projectNormal(frame: Frame, { from, to }: Period): Point[] {
  const { model } = frame.problem;
  const perUnit = (time: number): number[] => {
    const { unit } = frame.axisAt(time);
    return frame.weights.map((weight) => weight / unit);
  };
  const [middle, atEnd] = [(from + to) / 2, perUnit(to)];
  const variance = Math.max(covarianceOfSums(model.market, shockSizes(model, from, to), atEnd, atEnd), 0) / (to - from);

  const [soFar, weights, excess] = [shockSizes(model, 0, middle), perUnit(middle), frame.excessGrowth(from, to)];
  const accumulatedVariance = Math.max(covarianceOfSums(model.market, soFar, weights, weights), 0);
  const growing = weights.map((weight, i) => weight * (excess?.[i] ?? 0));
  const slope =
    accumulatedVariance > LEAST_VARIANCE
      ? covarianceOfSums(model.market, soFar, growing, weights) / accumulatedVariance
      : 0;
  return tabulate(POINTS, (point) => {
    const coordinate = NORMAL_SPAN * Math.sqrt(accumulatedVariance) * ((2 * point) / (POINTS - 1) - 1);
    return { coordinate, variance, drift: slope * coordinate };
  });
}

/** Laplace's approximation of the dynamics at a time, as a function of the coordinate. It is NaN where it fails. */
function approximation(frame: Frame, time: number, { volatilities, excess }: Drivers): (at: number) => Point {
  const { model } = frame.problem;
  const { between } = model.market.correlation;
  const { origin, unit } = frame.axisAt(time);
  const held = frame.weights.flatMap((weight, i) => (weight === 0 ? [] : [i]));
  if (held.length > MOST_LAPLACE_ASSETS) return (coordinate) => ({ coordinate, variance: NaN, drift: NaN });

  const forwards = frame.forwards(time);
  const means = held.map((i) => (frame.weights[i] * forwards[i]) / unit);
  const shocks = shockSizes(model, 0, time);
  const covariance = held.map((i) => held.map((j) => between(i, j) * sum(shocks.map((size) => size[i] * size[j]))));
  const basket = new LognormalBasket(
    means.map((mean, k) => mean * exp(-covariance[k][k] / 2)),
    covariance,
  );
  const variance = quadraticForm(held.map((i) => held.map((j) => between(i, j) * volatilities[i] * volatilities[j])));
  // The approximation needs positive integrands, so the drift's gains and losses are taken apart.
  const rates = held.map((i) => excess?.[i] ?? 0);
  const sides = [1, -1].filter((side) => rates.some((rate, k) => side * rate * means[k] > 0));
  const parts = sides.map((side) => linearForm(rates.map((rate, k) => (side * rate * means[k] > 0 ? side * rate : 0))));
  const meanDrift = sum(rates.map((rate, k) => rate * means[k]));
  return (coordinate) => {
    const place = frame.placeOf(coordinate);
    const [total, ...drifts] = basket.expect([variance, ...parts], origin / unit + place);
    const drift = sum(drifts.map((part, k) => sides[k] * part)) - meanDrift;
    return { coordinate, variance: total / square(frame.stretchAt(place)), drift: drift / frame.stretchAt(place) };
  };
}

/** Far out in a volatile basket the density has several peaks, and one of them misleads; the pilot then stands in. */
function projectLognormal(frame: Frame, { from, to }: Period, paths: PathRange): Point[] {
  const volatilities = deviationsOf(shockSizes(frame.problem.model, from, to)).map((x) => x / Math.sqrt(to - from));
  const drivers = { volatilities, excess: frame.excessGrowth(from, to) };
  const approximate = approximation(frame, (from + to) / 2, drivers);
  return runPilot(frame, (from + to) / 2, drivers, paths).map(({ coordinate, variance, drift }) => {
    const point = approximate(coordinate);
    const agrees =
      Math.abs(point.variance - variance.value) <= AGREEMENT * variance.value + NOISE_ERRORS * variance.stdError;
    return agrees && Number.isFinite(point.drift)
      ? point
      : { coordinate, variance: variance.value, drift, sampled: true };
  });
}

export const sliceShard = defineShard('projection', 'slice', {
  run({ from, to, paths }, { problem }) {
    const project = problem.model.law === 'normal' ? projectNormal : projectLognormal;
    const points = project(new Frame(problem), { from, to }, paths);
    return {
      from,
      to,
      coordinates: points.map(({ coordinate }) => coordinate),
      variances: points.map(({ variance }) => variance),
      drifts: points.map(({ drift }) => drift),
      sampled: points.filter(({ sampled }) => sampled).length,
    };
  },
});
