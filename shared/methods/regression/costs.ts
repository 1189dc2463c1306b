import { arena } from '../../kernels/paths.js';
import { clamp } from '../../numerics/elementary.js';
import { SECOND } from '../../shards/split.js';
import type { PricingContext } from '../method.js';
import { Observer } from './observer.js';
import { coefficientsPerCell, sumsPerCell } from './shape.js';
import { traceCapacity } from './trace.js';

/** What a problem's paths cost, in nanoseconds by fixed rules, so that a plan never depends on a clock. */
export interface Costs {
  /** What signals and policy add to a path-step. */
  readonly rule: number;
  /** One path-step under the policy. */
  readonly step: number;
  readonly trainingPath: number;
  /** The size of the first fit: it runs on one core, so it is kept short. */
  readonly firstFitPaths: number;
  /** Whether there is a date between today and the last on which the holder has a choice. */
  readonly hasChoice: boolean;
}

export function costsOf({ problem, tolerance }: Pick<PricingContext, 'problem' | 'tolerance'>): Costs {
  const { timeline, stepCost, model } = problem;
  return arena.scope(() => {
    const observer = new Observer(problem);
    const shape = observer.shape(false);
    const rule = 8 + 0.3 * coefficientsPerCell(shape) + (stepCost - 4) / (2 * model.cost * problem.substeps);
    const trainingPath = timeline.steps * (stepCost + rule + 40 + 0.06 * sumsPerCell(shape));
    const work = (tolerance <= 0.002 ? 0.025 : 0.01) * SECOND;
    const quick = clamp(Math.round(work / trainingPath / 512) * 512, 2048, 16_384);
    return {
      rule,
      step: stepCost + rule,
      trainingPath,
      firstFitPaths: Math.min(quick, traceCapacity(observer)),
      hasChoice: timeline.canExercise.slice(1, -1).includes(true),
    };
  });
}
