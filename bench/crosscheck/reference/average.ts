// European options on one asset's continuous average, by Večeř's (2002) equation. A portfolio replicates the average
// less the strike; in units of the asset its value z is a martingale with dz = volatility (holding − z) dW, where the
// holding is the part of the average that is still to come.
import { curveOf, integrate } from './curves.js';
import type { GaussianTerms, OptionTerms, Reference } from './terms.js';

/** Nodes on each side of the kink, on the coarser of two grids. There are as many time steps. */
const NODES = 300;
/** The grid spans this many standard deviations of the asset's logarithm. */
const REACH = 6;
/** Nodes are nearly even within this many of those standard deviations from the kink, and spread out beyond. */
const EVEN_SPAN = 0.3;
/** Fully implicit steps that damp the kink before Crank-Nicolson takes over (Rannacher, 1984). */
const DAMPING_STEPS = 2;

interface Diffusion {
  readonly start: number;
  readonly kink: number;
  readonly maturity: number;
  readonly deviation: number;
  holding(time: number): number;
  variance(from: number, to: number): number;
}

/** One step back, in place, by Thomas's algorithm. The values at both ends stay, as the payoff is linear there. */
function stepBack(z: Float64Array, values: Float64Array, holding: number, variance: number, implicit: number): void {
  const last = z.length - 1;
  const [ratios, partial] = [new Float64Array(last), values.slice()];
  for (let i = 1; i < last; i++) {
    const spread = (variance * (holding - z[i]) ** 2) / (z[i + 1] - z[i - 1]);
    const [down, up] = [spread / (z[i] - z[i - 1]), spread / (z[i + 1] - z[i])];
    const change = down * (values[i - 1] - values[i]) + up * (values[i + 1] - values[i]);
    const pivot = 1 + implicit * (down + up - down * ratios[i - 1]);
    ratios[i] = (implicit * up) / pivot;
    partial[i] = (values[i] + (1 - implicit) * change + implicit * down * partial[i - 1]) / pivot;
  }
  for (let i = last - 1; i > 0; i--) values[i] = partial[i] + ratios[i] * values[i + 1];
}

/** The expected excess of z over the kink. */
function expectedExcess({ start, kink, maturity, deviation, holding, variance }: Diffusion, nodes: number): number {
  const even = EVEN_SPAN * deviation;
  const span = Math.asinh(((1 + Math.abs(start - kink)) * Math.exp(REACH * deviation)) / even);
  const z = Float64Array.from({ length: 2 * nodes + 1 }, (_, i) => kink + even * Math.sinh(span * (i / nodes - 1)));
  const values = z.map((level) => Math.max(level - kink, 0));
  for (let step = 0; step < nodes; step++) {
    const [from, to] = [maturity * (1 - (step + 1) / nodes), maturity * (1 - step / nodes)];
    stepBack(z, values, holding((from + to) / 2), variance(from, to), step < DAMPING_STEPS ? 1 : 0.5);
  }
  const above = z.findIndex((level) => level > start);
  const nearest = [above - 2, above - 1, above, above + 1];
  const lagrange = (i: number): number =>
    nearest.reduce((w, j) => (j === i ? w : (w * (start - z[j])) / (z[i] - z[j])), 1);
  return nearest.reduce((total, i) => total + lagrange(i) * values[i], 0);
}

export function priceAverage(model: GaussianTerms, contract: OptionTerms): Reference {
  const { maturity, strike, averagedFor = 0, averageSoFar = 0 } = contract;
  const [[spot], [dividend], { rate }] = [model.spot, model.dividend, model];
  if (typeof rate !== 'number' || typeof dividend !== 'number') throw new Error('an average needs flat rates');
  const volatility = curveOf(model.volatility[0]);
  const squared = { ...volatility, at: (time: number): number => volatility.at(time) ** 2 };
  const [carry, period] = [rate - dividend, averagedFor + maturity];
  const holding = (time: number): number =>
    (carry === 0 ? maturity - time : -Math.expm1(-carry * (maturity - time)) / carry) / period;

  const known = (averagedFor * averageSoFar) / period - (strike === 'floating' ? 0 : strike);
  const diffusion: Diffusion = {
    start: holding(0) + (known * Math.exp(-carry * maturity)) / spot,
    kink: strike === 'floating' ? 1 : 0,
    maturity,
    deviation: Math.sqrt(integrate(squared, 0, maturity)),
    holding,
    variance: (from, to) => integrate(squared, from, to),
  };
  const parity = contract.type === 'put' ? diffusion.kink - diffusion.start : 0;
  const [coarse, fine] = [NODES, 2 * NODES].map(
    (nodes) => spot * Math.exp(-dividend * maturity) * (expectedExcess(diffusion, nodes) + parity),
  );
  return { value: fine, error: Math.abs(fine - coarse) };
}
