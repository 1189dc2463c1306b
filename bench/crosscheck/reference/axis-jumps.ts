// One asset's jumps on a lattice that has its logarithm as an axis.
import type { Jumps } from './laws.js';

/** A jump's density is cut off at this many standard deviations, and sampled at least this often in one. */
const [TAIL, POINTS_A_DEVIATION] = [5, 2];

export interface JumpAxis {
  readonly size: number;
  readonly stride: number;
}

/** How far beyond its normal range a logarithm is taken by its jumps over `years`, or by one large one. */
export function reachOfJumps({ intensity, mean, variance }: Jumps, years: number, deviations: number): number {
  const expected = intensity * years;
  const ofOne = Math.abs(mean) + (deviations / 2) * Math.sqrt(variance);
  return ofOne + expected * Math.abs(mean) + (deviations / 2) * Math.sqrt(expected * (mean ** 2 + variance));
}

/** Gives a function that adds to `now` the `later` values after a jump, times `chance`. A jump off the axis ends at its end. */
export function jumpAlong(
  { size, stride }: JumpAxis,
  { mean, variance }: Jumps,
  cell: number,
  chance: number,
): (later: Float64Array, now: Float64Array) => void {
  const [centre, deviation] = [mean / cell, Math.sqrt(variance) / cell];
  if (deviation < 1) throw new Error('continuous exercise on several assets needs jumps that vary by a cell or more');
  const apart = Math.max(Math.floor(deviation / POINTS_A_DEVIATION), 1);
  const lowest = Math.floor(centre - TAIL * deviation);
  const lengths = Array.from({ length: Math.ceil((2 * TAIL * deviation) / apart) + 2 }, (_, k) => lowest + k * apart);
  const masses = lengths.map((length) => Math.exp(-(((length - centre) / deviation) ** 2) / 2));
  const total = masses.reduce((a, b) => a + b);
  const weights = Float64Array.from(masses, (mass) => (chance * mass) / total);
  return (later, now) => {
    for (let node = 0; node < now.length; node++) {
      const place = Math.floor(node / stride) % size;
      let landed = 0;
      for (let k = 0; k < weights.length; k++) {
        landed += weights[k] * later[node + stride * Math.max(-place, Math.min(lengths[k], size - 1 - place))];
      }
      now[node] += landed;
    }
  };
}
