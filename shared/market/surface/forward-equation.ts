// Dupire's (1994) forward equation for puts, with prices and strikes in units of the forward: ∂p/∂t = ½ σ² k² ∂²p/∂k².
// A cash dividend of the share d of the forward takes a price x to (x − d) / (1 − d), or to 0.
import { SAME_DATE } from '../../fields/schedule.js';
import { clamp, exp, log } from '../../numerics/elementary.js';
import { asinh, sinh } from './local-smile.js';
import type { CashDrop } from './smiles.js';

/** More of either lowers the error of an implied volatility with the square, and costs in proportion. */
export interface Resolution {
  /** Between strikes, in asinh of the log strike over its scale. */
  readonly spacing: number;
  /** Time steps for the time to double. */
  readonly stepsPerDoubling: number;
}

/** The first period is this share of the time to the first expiry, so that the kink at the money is taken in short steps. */
const FIRST_PERIOD = 1 / 64;

/** TR-BDF2's two stages share one matrix when the first takes this share of a step (Bank and others, 1985). */
const GAMMA = 2 - Math.SQRT2;

export class ForwardEquation {
  readonly logStrikes: Float64Array;
  private readonly strikes: Float64Array;
  /** The index of the strike at the forward. */
  private readonly middle: number;
  /** The weights of a node's neighbours in ½ k² ∂²/∂k². They leave straight lines alone, and so keep the forward. */
  private readonly below: Float64Array;
  private readonly above: Float64Array;
  /** Room for a period's factored matrix and a step's first stage. */
  private readonly work: Float64Array[];

  /** Log strikes reach from `ends[0]` to `ends[1]`, and are closest within `scale` of the forward. */
  constructor(
    private readonly scale: number,
    ends: readonly [number, number],
    private readonly resolution: Resolution,
  ) {
    const [lower, upper] = ends.map((end) => Math.ceil(Math.abs(asinh(end / scale)) / resolution.spacing));
    this.middle = lower;
    this.logStrikes = Float64Array.from(
      { length: lower + upper + 1 },
      (_, i) => scale * sinh((i - lower) * resolution.spacing),
    );
    const k = (this.strikes = this.logStrikes.map((x) => exp(x)));
    const weights = (side: 1 | -1): Float64Array =>
      k.map((own, i) => (own * own) / (Math.abs(k[i + side] - own) * (k[i + 1] - k[i - 1])) || 0);
    [this.below, this.above] = [weights(-1), weights(1)];
    this.work = [k.slice(), k.slice(), k.slice(), k.slice()];
  }

  today(): Float64Array {
    return this.strikes.map((strike) => Math.max(strike - 1, 0));
  }

  /** Reads values between the strikes, by the cubic through the nearest four. Beyond them a put is a straight line. */
  private read(puts: Float64Array, strike: number): number {
    const { strikes: k } = this;
    const last = k.length - 1;
    if (strike >= k[last]) return puts[last] + strike - k[last];
    if (strike <= k[0]) return (puts[0] * strike) / k[0];
    const first = clamp(
      Math.floor(asinh(log(strike) / this.scale) / this.resolution.spacing) + this.middle - 1,
      0,
      last - 3,
    );
    let value = 0;
    for (let i = first; i < first + 4; i++) {
      let weight = 1;
      for (let j = first; j < first + 4; j++) if (j !== i) weight *= (strike - k[j]) / (k[i] - k[j]);
      value += weight * puts[i];
    }
    return value;
  }

  /** The mean price, which is above 1 by as much as paths near 0 could not pay their dividends. */
  mean(puts: Float64Array): number {
    return this.strikes[puts.length - 1] - puts[puts.length - 1];
  }

  /** The price of the put where the strike is under `forward`, and else of the call. */
  outOfTheMoney(puts: Float64Array, strike: number, forward: number): number {
    return this.read(puts, strike) - (strike < forward ? 0 : strike - this.mean(puts));
  }

  /** The puts at `to`, given those at `from`, under a local volatility for each strike. */
  advance(
    start: Float64Array,
    volatilities: Float64Array,
    from: number,
    to: number,
    drops: readonly CashDrop[],
  ): Float64Array {
    let [puts, reached]: [Float64Array, number] = [start.slice(), from];
    const diffuseTo = (time: number): void => {
      while (reached < time - SAME_DATE) {
        const end = Math.min(time, Math.max(2 * reached, FIRST_PERIOD * to));
        const steps = Math.ceil(this.resolution.stepsPerDoubling * Math.min((2 * (end - reached)) / end, 1));
        this.diffuse(puts, volatilities, (end - reached) / steps, steps);
        reached = end;
      }
    };
    for (const { time, size } of drops.filter(({ time }) => time > from + SAME_DATE && time <= to + SAME_DATE)) {
      diffuseTo(time);
      const [before, unpaid] = [puts, this.read(puts, size)];
      puts = this.strikes.map((strike) => (this.read(before, size + strike * (1 - size)) - unpaid) / (1 - size));
    }
    diffuseTo(to);
    return puts;
  }

  /** Steps in place by TR-BDF2, which is of second order and damps a kink. The two end strikes keep their values. */
  private diffuse(puts: Float64Array, volatilities: Float64Array, dt: number, steps: number): void {
    const [lower, upper, perPivot, stage] = this.work;
    const { length } = puts;
    for (let i = 0, carried = 0; i < length; i++) {
      const variance = volatilities[i] * volatilities[i] * dt * (GAMMA / 2);
      const [below, above] = [variance * this.below[i], variance * this.above[i]];
      perPivot[i] = 1 / (1 + below + above - below * carried);
      lower[i] = below * perPivot[i];
      upper[i] = carried = above * perPivot[i];
    }
    const solve = (source: Float64Array, target: Float64Array): void => {
      for (let i = 0, last = 0; i < length; i++) target[i] = last = source[i] * perPivot[i] + lower[i] * last;
      for (let i = length - 1, last = 0; i >= 0; i--) target[i] = last = target[i] + upper[i] * last;
    };
    // The trapezoid's stage is twice an implicit half of it, less the start.
    const reach = 2 / (GAMMA * (2 - GAMMA));
    for (let step = 0; step < steps; step++) {
      solve(puts, stage);
      for (let i = 0; i < length; i++) stage[i] = puts[i] + reach * (stage[i] - puts[i]);
      solve(stage, puts);
    }
  }
}
