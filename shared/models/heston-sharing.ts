// How much of a Heston step's noise comes from the normal that other assets share.
//
// Assets and their variances covary by the integrals of their volatilities. Those are rough near zero, so no average of a
// step's two ends has the right mean there. But by Itô's formula, and apart from terms in κ dt,
//
//   E[v₁^(3/2)] − v₀^(3/2) = (3 κ θ / 2 + 3 ξ² / 8) E[∫ √v dt].
//
// Each step loads the shared normal with what that gives for the scheme's own v₁, so that the scheme's errors in the law
// of v₁ cancel from step to step. Variances here are in units of ξ² dt, which leaves only Feller's ratio and ρ.
import { LRUCache } from 'lru-cache';
import { CRITICAL_PSI, SHARING_CELLS, SHARING_CELLS_PER_UNIT } from '../kernels/layouts.js';
import { clamp, exp, log, square, sum, tabulate } from '../numerics/elementary.js';

/** The kernel's `splitNoise` says what a split does. At the most, a step from or to zero shares nothing. */
const SPLITS = { least: -1, most: Math.SQRT2, farFromZero: 1, halvings: 10 };

/** Means over the variance's normal are sums over this many even nodes, to this many standard deviations either way. */
const QUADRATURE = { nodes: 160, reach: 5 };

const NORMALS = tabulate(QUADRATURE.nodes, (i) => QUADRATURE.reach * ((2 * i + 1) / QUADRATURE.nodes - 1));
const DENSITIES = NORMALS.map((z) => exp(-square(z) / 2));
const TOTAL_DENSITY = sum(DENSITIES);
const WEIGHTS = DENSITIES.map((density) => density / TOTAL_DENSITY);
const LOG_TAILS = WEIGHTS.map((weight, i) => log(sum(WEIGHTS.slice(i)) - weight / 2));

function meanOf(atNode: (node: number) => number): number {
  let mean = 0;
  for (let node = 0; node < QUADRATURE.nodes; node++) mean += WEIGHTS[node] * atNode(node);
  return mean;
}

/** The quadratic-exponential scheme's next variance at each of the `NORMALS`. */
function nextVariances(start: number, feller: number): number[] {
  const [mean, dispersion] = [start + feller / 2, start + feller / 4];
  if (dispersion > CRITICAL_PSI * square(mean)) {
    const tailMean = (dispersion + square(mean)) / (2 * mean);
    const logPositive = log(mean / tailMean);
    return LOG_TAILS.map((logTail) => tailMean * Math.max(logPositive - logTail, 0));
  }
  const rest = Math.sqrt(square(mean) - dispersion / 2);
  const alpha = dispersion / (2 * (mean + rest)) || 0;
  return NORMALS.map((z) => square(Math.sqrt(rest) + Math.sqrt(alpha) * z));
}

/** The split at which a loading that falls with it is the `wanted` one, or comes nearest. */
function splitFor(wanted: number, loadingAt: (split: number) => number): number {
  let { least, most } = SPLITS;
  for (let halving = 0; halving < SPLITS.halvings; halving++) {
    const split = (least + most) / 2;
    if (loadingAt(split) > wanted) least = split;
    else most = split;
  }
  return (least + most) / 2;
}

/** The correlation that the variance's normal is to have with the shared one, and the split of the price's own noise. */
function sharingAt(volatility: number, feller: number, rho: number): [along: number, split: number] {
  const start = square(volatility);
  const ends = nextVariances(start, feller);
  const roots = ends.map(Math.sqrt);
  const mean = meanOf((node) => ends[node]);
  const meanVolatility = (meanOf((node) => ends[node] * roots[node]) - start * volatility) / (0.75 * feller + 0.375);
  const slope = meanOf((node) => (ends[node] - mean) * NORMALS[node]);
  const along = slope > 0 ? clamp((rho * meanVolatility) / slope, -1, 1) : rho;

  const ownShare = Math.sqrt((1 - square(rho)) * (1 - square(along)));
  const together = (split: number, node: number): number => {
    const whole = (start + ends[node] + Math.min(split, 0) * (ends[node] - mean)) / 2;
    const apart = (Math.max(split, 0) * (roots[node] - volatility)) / 2;
    return Math.sqrt(Math.max(whole - square(apart), 0));
  };
  const loadingAt = (split: number): number => rho * along * slope + ownShare * meanOf((node) => together(split, node));
  return [along, splitFor(meanVolatility, loadingAt)];
}

/** Every shard builds its simulation anew, and each asset may have a table of its own. */
const tables = new LRUCache<string, Float32Array>({ max: 10_000 });

/** Laid out as `SHARING_CELLS` says. Beyond the last cell a step stays clear of zero, and its two ends serve. */
export function sharingTable(feller: number, rho: number): Float32Array {
  const key = `${feller} ${rho}`;
  const known = tables.get(key);
  if (known) return known;
  const nearZero = tabulate(SHARING_CELLS, (cell) => sharingAt(cell / SHARING_CELLS_PER_UNIT, feller, rho));
  const table = Float32Array.from([...nearZero.flat(), rho, SPLITS.farFromZero]);
  tables.set(key, table);
  return table;
}
