// The projected obstacle problem (equation 44), and the exercise region and the hedge that follow from it.
import { toBytes } from '../../numerics/bytes.js';
import { exp } from '../../numerics/elementary.js';
import { optionOf } from '../../problem/problem.js';
import { defineShard } from '../../shards/shard.js';
import { Frame } from './frame.js';
import { CELLS, Grid } from './grid.js';

/** Backward Euler is off by about an eighth of the price over this many time steps. */
const TIME_STEPS = 4096;

/** The fewest time steps within one step of the timeline, which smooth the kink that each exercise date leaves. */
const FEWEST_PARTS = 4;

/** The hedge's tables are thinned out to stay within this many entries. */
const MOST_TABLE_ENTRIES = 1_000_000;

/** An advantage of exercise under this share of the prices involved is rounding. */
const ROUNDING = 1e-10;

const NOWHERE = [Infinity, -Infinity] as const;

/** Shown the continuation values at each step of the timeline but the last, from late to early. */
type Observer = (step: number, continuation: Float64Array) => void;

class Obstacle {
  private readonly strike: number;
  /** 1 for a call, −1 for a put. */
  private readonly sign: number;

  constructor(
    private readonly frame: Frame,
    private readonly grid: Grid,
  ) {
    const { type, strike } = optionOf(frame.problem);
    this.strike = strike as number;
    this.sign = type === 'call' ? 1 : -1;
  }

  /** Today's value. With `continuous`, exercise is allowed between the dates too. */
  solve(continuous: boolean, observe?: Observer): number {
    const { times, canExercise, steps, maturity, dt } = this.frame.problem.timeline;
    const first = canExercise.indexOf(true);
    const values = new Float64Array(CELLS + 1);
    this.exercise(values, maturity);
    for (let step = steps - 1; step >= 0; step--) {
      const parts = Math.max(FEWEST_PARTS, Math.ceil((TIME_STEPS * dt(step)) / maturity));
      for (let part = parts - 1; part >= 0; part--) {
        const time = times[step] + (dt(step) * part) / parts;
        this.grid.stepBack(values, time, dt(step) / parts);
        if (part === 0) observe?.(step, values);
        const isExerciseDate = part === 0 && canExercise[step];
        if (continuous ? step >= first : isExerciseDate) this.exercise(values, time);
      }
    }
    return values[CELLS / 2];
  }

  /**
   * The basket's levels between which exercise beats holding on. Negative rates can bound them on both sides.
   * Of several such regions, the one nearest the forward is taken: the others come from extrapolation.
   */
  region(continuation: Float64Array, time: number): readonly [number, number] {
    const { origin, unit } = this.frame.axisAt(time);
    const discount = this.discountAt(time);
    const levels = this.grid.places.map((place) => origin + unit * place);
    const advantages = levels.map((level, node) => {
      const rounding = ROUNDING * (Math.abs(level) + Math.abs(this.strike));
      return discount * (this.sign * (level - this.strike) - rounding) - continuation[node];
    });
    const middle = CELLS / 2;
    let nearest = -Infinity;
    for (let node = 0; node <= CELLS; node++) {
      if (advantages[node] > 0 && Math.abs(node - middle) < Math.abs(nearest - middle)) nearest = node;
    }
    if (nearest < 0) return NOWHERE;
    const edge = (direction: number): number => {
      let inside = nearest;
      while (advantages[inside + direction] > 0) inside += direction;
      const outside = inside + direction;
      if (outside < 0 || outside > CELLS) return direction === -this.sign ? levels[inside] : direction * Infinity;
      const share = advantages[inside] / (advantages[inside] - advantages[outside]);
      return levels[inside] + share * (levels[outside] - levels[inside]);
    };
    return [edge(-1), edge(1)];
  }

  private exercise(values: Float64Array, time: number): void {
    const { origin, unit } = this.frame.axisAt(time);
    const { places } = this.grid;
    const factor = this.sign * this.discountAt(time);
    for (let node = 0; node <= CELLS; node++) {
      const reward = factor * (origin - this.strike + unit * places[node]);
      if (reward > values[node]) values[node] = reward;
    }
  }

  private discountAt(time: number): number {
    return exp(-this.frame.problem.model.market.rate.integral(0, time));
  }
}

export const solveShard = defineShard('projection', 'solve', {
  run({ slices }, { problem }) {
    const { times, canExercise, steps } = problem.timeline;
    const frame = new Frame(problem);
    const grid = new Grid(frame, slices);
    const obstacle = new Obstacle(frame, grid);
    let stride = 2;
    while (steps * (CELLS / stride + 1) > MOST_TABLE_ENTRIES) stride *= 2;
    const entries = CELLS / stride + 1;
    const deltas = new Float32Array(steps * entries);
    const [lows, highs] = NOWHERE.map((end) => new Array<number>(steps).fill(end));

    const value = obstacle.solve(false, (step, continuation) => {
      if (canExercise[step]) [lows[step], highs[step]] = obstacle.region(continuation, times[step]);
      // The step's move is measured on the axis at its end.
      const { unit } = frame.axisAt(times[step + 1]);
      for (let entry = 0; entry < entries; entry++) {
        deltas[step * entries + entry] = grid.slopeAt(continuation, entry * stride) / unit;
      }
    });
    const continuousValue = optionOf(problem).exercise === 'american' ? obstacle.solve(true) : value;
    return { policy: { width: grid.width, lows, highs, deltas: toBytes(deltas) }, value, continuousValue };
  },
});
