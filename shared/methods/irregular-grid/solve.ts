// Dynamic programming on the grid, from maturity back to today. Values are discounted to today throughout.
import { exp, tabulate } from '../../numerics/elementary.js';
import { Timeline } from '../../paths/timeline.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import { defineShard } from '../../shards/shard.js';
import { frameOf, withCurveKnots } from './frame.js';
import { withKernels } from './kernels.js';
import { loadMatrix } from './matrix.js';
import { gridOf, squaredRadii } from './points.js';
import { Rewards } from './rewards.js';
import { RuleRecorder } from './rule.js';
import { COUNT_ROUNDING, Stepper } from './stepper.js';

/** The solvers' tolerance is relative to the values' magnitude, which must not be 0 even for a worthless option. */
const LEAST_MAGNITUDE = 1e-200;

/** The problem's timeline, whose times are its dates, cut so that neither time nor variance moves by over 1 / `steps`. */
function meshOf(problem: Problem, steps: number): Timeline {
  const knotted = withCurveKnots(problem, problem.timeline);
  const { times, canExercise, maturity, dt } = knotted;
  const { clock } = frameOf(problem, knotted);
  const inner = times.slice(0, -1).flatMap((time, step) => {
    const share = Math.max(dt(step) / maturity, clock[step + 1] - clock[step]);
    const pieces = Math.max(1, Math.ceil(share * steps - COUNT_ROUNDING));
    return tabulate(pieces - 1, (piece) => time + (dt(step) * (piece + 1)) / pieces);
  });
  const dates = times.map((time, step) => ({ time, canExercise: canExercise[step] }));
  const mesh = new Timeline(dates, inner, Infinity);
  if (optionOf(problem).exercise === 'american') mesh.canExercise.fill(true, mesh.canExercise.indexOf(true));
  return mesh;
}

/** A mean in which the grid's far tails, where a reward may be vast, count for little. */
function centralMean(rewards: Float32Array, weights: Float64Array): number {
  let [total, weight] = [0, 0];
  for (let i = 0; i < rewards.length; i++) {
    total += weights[i] * rewards[i];
    weight += weights[i];
  }
  return total / weight;
}

export const solveShard = defineShard('irregularGrid', 'solve', {
  run: (request, context) =>
    withKernels((tools) => {
      const { problem } = context;
      const american = optionOf(problem).exercise === 'american';
      const grid = gridOf(context);
      const mesh = meshOf(problem, request.timeSteps);
      const payoff = new Rewards(problem, mesh, request.scale);
      const stepper = new Stepper(tools, loadMatrix(tools, context), request);
      const squares = squaredRadii(grid);
      const recorder = new RuleRecorder(problem, request.scale, squares);
      const weights = squares.map((square) => exp(-square / 2));
      const rewards = new Float32Array(grid.count);
      let magnitude = LEAST_MAGNITUDE;
      const rewardsAt = (step: number): Float32Array => {
        magnitude = Math.max(magnitude, centralMean(payoff.fill(step, grid.coordinates, rewards), weights));
        return rewards;
      };

      const { values } = stepper;
      rewardsAt(mesh.steps).forEach((reward, point) => values.fill(reward, 2 * point, 2 * point + 2));
      for (let step = mesh.steps - 1, date = problem.timeline.steps - 1; step >= 0; step--) {
        const offered = mesh.canExercise[step] ? rewardsAt(step) : undefined;
        const variance = payoff.frame.clock[step + 1] - payoff.frame.clock[step];
        stepper.step({ variance, magnitude, rewards: american ? offered : undefined });
        if (!mesh.isDate[step] || step === 0) continue;
        if (problem.timeline.canExercise[date]) recorder.record(date, rewards, values);
        if (offered && !american) stepper.exercise(offered);
        date--;
      }
      return {
        held: values[2 * grid.origin],
        european: values[2 * grid.origin + 1],
        rewardToday: mesh.canExercise[0] ? rewards[grid.origin] : 0,
        rule: recorder.rule,
        timeSteps: stepper.steps,
        iterations: stepper.iterations,
        solver: stepper.solver,
      };
    }),
});
