// The first four cumulants of the largest of correlated normals, by Clark's (1961) recursion.
import type { Term } from '../../formulas/link.js';
import type { Program } from '../../formulas/program.js';
import type { Correlation } from '../../market/correlation.js';
import { tabulate } from '../../numerics/elementary.js';

/** The least variance of a difference, as a share of its terms' and outright. Less would divide by float32's rounding. */
const LEAST_VARIANCE = { share: 1e-6, outright: 1e-30 };

/** A lead of this many standard deviations is certain in float32. A higher cap would only risk underflow. */
const CERTAIN_LEAD = 8;

/**
 * Takes one more normal, of mean `m` and deviation `s`, into the running maximum, with which it has the covariance `c`.
 * The larger of the two is the one with the larger mean plus a W, where W = (U − α)⁺, U is their difference
 * standardised, and the leader moves by b for each unit of U. Written so, no large terms cancel.
 */
const ABSORB = {
  ahead: 'k1 >= m',
  leaderVariance: 'if(ahead, k2, s^2)',
  a: `sqrt(max(k2 + s^2 - 2 * c, ${LEAST_VARIANCE.share} * (k2 + s^2) + ${LEAST_VARIANCE.outright}))`,
  b: '(c - leaderVariance) / a',
  alpha: `min(abs(k1 - m) / a, ${CERTAIN_LEAD})`,
  density: '0.3989422804 * exp(-0.5 * alpha^2)',
  // The chance that the other one wins, by Abramowitz and Stegun's 26.2.17.
  t: '1 / (1 + 0.2316419 * alpha)',
  q: 'density * t * (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))))',
  p: '1 - q',
  // W's raw moments.
  w1: 'density - alpha * q',
  w2: 'q - alpha * w1',
  w3: '2 * w1 - alpha * w2',
  w4: '3 * w2 - alpha * w3',
  w11: 'w1^2',
  // The chance that the running maximum stays. Clark takes it as normal; here its skew stays with it, to first order.
  stays: 'if(ahead, p, q)',
  k4: `stays^4 * k4 + a * (4 * b^3 * alpha * density + a * (12 * b^2 * (q * p - w1 * density)
    + a * (12 * b * p * (w2 - 2 * w11) + a * (w4 - 4 * w1 * w3 - 3 * w2^2 + w11 * (12 * w2 - 6 * w11)))))`,
  k3: 'stays^3 * k3 + a * (3 * b^2 * density + a * (6 * b * w1 * p + a * (w3 - w1 * (3 * w2 - 2 * w11))))',
  k2: 'max(leaderVariance + a * (2 * b * q + a * (w2 - w11)), 0)',
  k1: 'max(k1, m) + a * w1',
};

/** A distribution's first four cumulants. */
export type Cumulants = Readonly<Record<'k1' | 'k2' | 'k3' | 'k4', Term>>;

/** Adds to `program` the cumulants of the largest of normals with these means and standard deviations. */
export function largestOf(
  program: Program,
  means: readonly Term[],
  deviations: readonly Term[],
  { flat, between }: Correlation,
): Cumulants {
  const assets = means.length;
  // The running maximum's covariance with a later normal is that one's deviation times its link. Flat links are one.
  const linksAfter = (asset: number): number[] =>
    flat === undefined ? tabulate(assets - asset - 1, (k) => asset + 1 + k) : [assets];
  const rho = (asset: number, later: number): number => flat ?? between(asset, later);

  const first = program.with({ s: deviations[0] });
  let cumulants: Cumulants = { k1: means[0], k2: first.value('s^2'), k3: 0, k4: 0 };
  const links: Term[] = [];
  for (const later of linksAfter(0)) links[later] = first.with({ rho: rho(0, later) }).value('rho * s');
  for (let asset = 1; asset < assets; asset++) {
    const absorbed = program
      .with({ ...cumulants, m: means[asset], s: deviations[asset], link: links[flat === undefined ? asset : assets] })
      .define({ c: flat === 0 ? '0' : 's * link', ...ABSORB, entering: '(1 - stays) * s' });
    const [k1, k2, k3, k4, stays, entering] = ['k1', 'k2', 'k3', 'k4', 'stays', 'entering'].map((name) =>
      absorbed.value(name),
    );
    cumulants = { k1, k2, k3, k4 };
    for (const later of linksAfter(asset)) {
      const names = { stays, entering, link: links[later], rho: rho(asset, later) };
      links[later] = program.with(names).value('stays * link + entering * rho');
    }
  }
  return cumulants;
}
