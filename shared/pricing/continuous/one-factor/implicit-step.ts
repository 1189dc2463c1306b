// One implicit Euler step of the Black-Scholes equation on uneven nodes. It is monotone, so no jump in a payoff rings.
import { exp, expm1, square } from '../../../numerics/elementary.js';
import { Elimination } from './elimination.js';
import type { Span } from './factor.js';

/** Values within this share of each other are a tie, which must not make the search for the exercise region cycle. */
const TIE = 1e-13;

/** Takes values back over a step by solving diagonalᵢ vᵢ − belowᵢ vᵢ₋₁ − aboveᵢ vᵢ₊₁ = the later vᵢ. */
export class ImplicitStep {
  private readonly below: Float64Array;
  private readonly above: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly later: Float64Array;
  /** 1 at the nodes where the holder exercises. The last step's is the first guess for the next. */
  private readonly exercises: Uint8Array;
  private readonly holding: Elimination;
  private readonly choosing: Elimination;

  constructor(private readonly prices: Float64Array) {
    [this.below, this.above, this.diagonal, this.later] = Array.from({ length: 4 }, () => prices.map(() => 0));
    this.exercises = new Uint8Array(prices.length);
    const { below, above, diagonal } = this;
    this.holding = new Elimination({ below, above, diagonal }, new Uint8Array(prices.length));
    this.choosing = new Elimination({ below, above, diagonal }, this.exercises);
  }

  /** Sets the step. Differences are in the price itself, and scaled so that a bond and a forward come out exactly. */
  over({ interest, growth, variance }: Span): void {
    const { prices, below, above, diagonal } = this;
    const accrual = exp(interest);
    const drift = -accrual * expm1(-growth);
    for (let i = 0; i < prices.length; i++) {
      const [down, up] = [1 - prices[i - 1] / prices[i], prices[i + 1] / prices[i] - 1];
      if (i === 0 || i === prices.length - 1) {
        // At the ends the value is taken to be straight, and a drift that leads off the mesh is dropped.
        below[i] = i > 0 ? Math.max(-drift, 0) / down : 0;
        above[i] = i === 0 ? Math.max(drift, 0) / up : 0;
      } else {
        // Where the drift outruns the diffusion, the least that keeps the step monotone is used.
        const diffusion = Math.max(accrual * variance, drift * up, -drift * down);
        below[i] = (diffusion - drift * up) / (down * up + square(down));
        above[i] = (diffusion + drift * down) / (down * up + square(up));
      }
      diagonal[i] = accrual + below[i] + above[i];
    }
    this.holding.prepare(0);
    this.choosing.prepare(0);
  }

  /** For a holder who must wait. */
  hold(values: Float64Array): void {
    this.holding.solve(values, values, values);
  }

  /** For one who may take `rewards` at any moment, by policy iteration (Reisinger and Witte, 2012). */
  holdOrExercise(values: Float64Array, rewards: Float64Array): void {
    this.later.set(values);
    for (let round = 0; round < values.length; round++) {
      this.choosing.solve(this.later, rewards, values);
      const firstMoved = this.improve(values, rewards);
      if (firstMoved < 0) return;
      this.choosing.prepare(firstMoved);
    }
  }

  /** Moves each node to its better choice, and returns the first that moved, or −1. */
  private improve(values: Float64Array, rewards: Float64Array): number {
    const { below, above, diagonal, later, exercises } = this;
    let firstMoved = -1;
    for (let i = 0; i < values.length; i++) {
      const neighbours =
        (i > 0 ? below[i] * values[i - 1] : 0) + (i + 1 < values.length ? above[i] * values[i + 1] : 0);
      const gain = rewards[i] * diagonal[i] - (later[i] + neighbours);
      const margin = TIE * rewards[i] * diagonal[i];
      if (exercises[i] === 1 ? gain >= -margin : gain <= margin) continue;
      exercises[i] ^= 1;
      if (firstMoved < 0) firstMoved = i;
    }
    return firstMoved;
  }
}
