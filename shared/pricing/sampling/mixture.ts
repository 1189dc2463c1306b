// Fits a mixture of normal laws with unit variance to weighted points, by expectation-maximisation. The fit to paths
// weighted by their payoffs is the measure of least cross-entropy to the ideal one (Rubinstein and Kroese, 2004).
import { exp, square, sum, tabulate } from '../../numerics/elementary.js';

/** Points are paths' Brownian motions at maturity, in standard deviations. */
export interface Point {
  readonly place: Float32Array;
  /** What the path pays, and that times its likelihood ratio. */
  readonly payment: number;
  readonly weight: number;
}

export interface Component {
  readonly centre: readonly number[];
  readonly share: number;
}

export type Mixture = readonly Component[];

/** Each component adds a sum over the assets to every step. */
const MOST_COMPONENTS = 10;

/** A further component must leave no more than this of the second moment. */
const WORTHWHILE = 0.85;

/** A centre is fitted only to this many points for each of its coordinates, or it would be mostly noise. */
const POINTS_PER_COORDINATE = 4;

const ITERATIONS = 5;

/** Each component's density at a place, over that of the standard normal law, times its share. */
function densitiesAt(mixture: Mixture, place: Float32Array): number[] {
  return mixture.map(({ centre, share }) => {
    let exponent = 0;
    for (let i = 0; i < centre.length; i++) exponent += centre[i] * (place[i] - centre[i] / 2);
    return share * exp(exponent);
  });
}

export function likelihoodAt(mixture: Mixture, place: Float32Array): number {
  return 1 / sum(densitiesAt(mixture, place));
}

/** Each point's part in the second moment of the weighted payment, under a mixture. */
function squaresUnder(mixture: Mixture, points: readonly Point[]): number[] {
  return points.map(({ place, payment, weight }) => weight * payment * likelihoodAt(mixture, place));
}

export function secondMoment(mixture: Mixture, points: readonly Point[]): number {
  return sum(squaresUnder(mixture, points));
}

function improve(mixture: Mixture, points: readonly Point[]): Mixture {
  const totals = mixture.map(({ centre }) => ({ weight: 0, place: new Float64Array(centre.length) }));
  for (const { place, weight } of points) {
    const densities = densitiesAt(mixture, place);
    const scale = weight / sum(densities);
    totals.forEach((total, k) => {
      const own = scale * densities[k];
      total.weight += own;
      for (let i = 0; i < place.length; i++) total.place[i] += own * place[i];
    });
  }
  const all = sum(totals.map(({ weight }) => weight));
  return totals
    .filter(({ weight }) => weight > 0)
    .map(({ weight, place }) => ({ centre: Array.from(place, (x) => x / weight), share: weight / all }));
}

/** The number of equally weighted points that would tell as much (Kish, 1965). */
export function effectiveCount(points: readonly Point[]): number {
  return square(sum(points.map(({ weight }) => weight))) / sum(points.map(({ weight }) => square(weight))) || 0;
}

/** Adds components one by one, each starting from the point that the others cover worst. */
export function fitMixture(points: readonly Point[]): Mixture {
  const coordinates = points[0].place.length;
  const most = Math.min(effectiveCount(points) / (POINTS_PER_COORDINATE * coordinates), MOST_COMPONENTS);
  let mixture = improve([{ centre: tabulate(coordinates, () => 0), share: 1 }], points);
  while (mixture.length + 1 <= most) {
    const squares = squaresUnder(mixture, points);
    const worst = points[squares.reduce((best, own, i) => (own > squares[best] ? i : best), 0)];
    const share = 1 / (mixture.length + 1);
    let larger: Mixture = [
      ...mixture.map((own) => ({ ...own, share: own.share * (1 - share) })),
      { centre: [...worst.place], share },
    ];
    for (let iteration = 0; iteration < ITERATIONS; iteration++) larger = improve(larger, points);
    if (!(secondMoment(larger, points) < WORTHWHILE * sum(squares)) || larger.length === mixture.length) break;
    mixture = larger;
  }
  return mixture;
}
