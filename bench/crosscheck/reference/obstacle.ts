// One implicit step of a diffusion in one dimension, in which the holder may take a reward at any node.
import { stencilAt } from './alternating-directions.js';

/** Policy iteration ends within as many rounds as there are nodes, unless rounding makes it swap a tie for ever. */
const MOST_ROUNDS = 200;
/** A node changes its choice only for a gain of more than this share of its value. */
const TIE = 1e-13;

export class ObstacleProblem {
  private readonly below: Float64Array;
  private readonly here: Float64Array;
  private readonly above: Float64Array;
  private readonly ratios: Float64Array;
  /** The last step's choices, which are nearly the next one's. */
  private readonly isExercised: Uint8Array;

  /** `decay` is the rate at which value is lost, to discounting or to jumps. */
  constructor(nodes: Float64Array, drift: number, variance: number, decay: number) {
    [this.below, this.here, this.above, this.ratios] = Array.from({ length: 4 }, () => new Float64Array(nodes.length));
    this.isExercised = new Uint8Array(nodes.length);
    for (let i = 0; i < nodes.length; i++) {
      // Where wide cells meet a strong drift, more variance keeps the weights positive.
      const width = nodes[Math.min(i + 1, nodes.length - 1)] - nodes[i];
      const widest = Math.max(width, nodes[i] - nodes[Math.max(i - 1, 0)]);
      const [below, here, above] = stencilAt(nodes, i, drift, Math.max(variance, Math.abs(drift) * widest));
      [this.below[i], this.here[i], this.above[i]] = [below, here - decay, above];
    }
  }

  /** Finds values = max(rewards, known + dt × operator(values)) by Howard's policy iteration. */
  solve(known: Float64Array, rewards: Float64Array, dt: number, values: Float64Array): void {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      this.solveForChoices(known, rewards, dt, values);
      if (!this.improveChoices(known, rewards, dt, values)) return;
    }
  }

  /** By Thomas's algorithm. */
  private solveForChoices(known: Float64Array, rewards: Float64Array, dt: number, values: Float64Array): void {
    const { below, here, above, ratios, isExercised } = this;
    let [ratio, partial] = [0, 0];
    for (let i = 0; i < values.length; i++) {
      const inverse = 1 / (1 - dt * (here[i] + below[i] * ratio));
      ratios[i] = ratio = isExercised[i] ? 0 : dt * above[i] * inverse;
      values[i] = partial = isExercised[i] ? rewards[i] : (known[i] + dt * below[i] * partial) * inverse;
    }
    for (let i = values.length - 2; i >= 0; i--) values[i] += ratios[i] * values[i + 1];
  }

  /** Whether any choice changed. */
  private improveChoices(known: Float64Array, rewards: Float64Array, dt: number, values: Float64Array): boolean {
    const { below, here, above, isExercised } = this;
    const last = values.length - 1;
    let hasChanged = false;
    for (let i = 0; i <= last; i++) {
      let gain = rewards[i] - values[i];
      if (isExercised[i]) {
        const neighbours = below[i] * values[i && i - 1] + above[i] * values[i < last ? i + 1 : i];
        gain = (known[i] + dt * neighbours) / (1 - dt * here[i]) - rewards[i];
      }
      // Waiting is never worth less than nothing, so a reward that is not positive is never taken.
      if (gain > TIE * Math.abs(values[i]) && (isExercised[i] || rewards[i] > 0)) {
        isExercised[i] ^= 1;
        hasChanged = true;
      }
    }
    return hasChanged;
  }
}
