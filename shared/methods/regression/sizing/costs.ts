import { arena } from '../../../kernels/paths.js';
import { clamp } from '../../../numerics/elementary.js';
import { STEP_OVERHEAD } from '../../../problem/problem.js';
import type { Simulation } from '../../../problem/simulation.js';
import { SECOND } from '../../../shards/split.js';
import type { PricingContext } from '../../method.js';
import { Observer } from '../basis/observer.js';
import { hasProxy, needsOneLeg } from '../basis/proxy/eligible.js';
import { coefficientsPerCell, sumsPerCell } from '../basis/shape.js';
import { traceCapacity } from '../fit/trace.js';

/** Nanoseconds for each path-step, fitted to timings of the kernels. The features cost half a Black-Scholes step. */
const RULE_COST = { fixed: 8, perCoefficient: 0.3, stepsPerFeatures: 2 };
const PROXY_COST = { ofDiffusion: 20, withJumps: 45, ofSteering: 15, perSteeredJump: 8, perLeg: 3, perJumpingLeg: 8 };
const ALL_LEGS_COST = { fixed: 30, perLeg: 3 };
const TRAINING_COST = { fixed: 40, perSum: 0.06 };

/**
 * The first fit runs on one core, so it is kept short: too few paths give a rule that refits are slow to mend, and too
 * many keep the other cores waiting. A tight tolerance, which takes long anyway, affords more.
 */
const FIRST_FIT = {
  work: 0.01 * SECOND,
  tightTolerance: 0.002,
  workIfTight: 0.025 * SECOND,
  grain: 512,
  fewestPaths: 2048,
  mostPaths: 16_384,
};

/** What a problem's paths cost, in nanoseconds by fixed rules, so that a plan never depends on a clock. */
export interface Costs {
  /** What the basis and the policy add to a path-step. */
  readonly rule: number;
  /** One path-step under the policy. */
  readonly step: number;
  readonly trainingPath: number;
  readonly firstFitPaths: number;
  /** Whether there is a date before the last on which the policy has a choice. */
  readonly hasChoice: boolean;
}

function proxyCostOf({ problem, model, contract, drifts }: Simulation): number {
  const { ofDiffusion, withJumps, ofSteering, perSteeredJump, perLeg, perJumpingLeg } = PROXY_COST;
  const legs = model.prices.length;
  const ofLegs = legs * (perLeg + (model.jumps ? perJumpingLeg : 0));
  const ofExtreme = (): number =>
    ofDiffusion + ofLegs + (needsOneLeg(problem) ? 0 : ALL_LEGS_COST.fixed + ALL_LEGS_COST.perLeg * legs);
  const ofBasket = model.jumps ? withJumps : ofDiffusion;
  return (
    (contract.dependence.kind === 'ranking' ? ofExtreme() : ofBasket) +
    (drifts ? ofSteering + perSteeredJump * drifts.ofJumpOdds.length : 0)
  );
}

export function costsOf({ problem, tolerance }: Pick<PricingContext, 'problem' | 'tolerance'>): Costs {
  const { timeline, stepCost, model, substeps } = problem;
  return arena.scope(() => {
    const observer = new Observer(problem);
    const shape = observer.shape(false);
    const features = (stepCost - STEP_OVERHEAD) / (RULE_COST.stepsPerFeatures * model.cost * substeps);
    const proxy = hasProxy(problem) ? proxyCostOf(observer.simulation) : 0;
    const rule = RULE_COST.fixed + RULE_COST.perCoefficient * coefficientsPerCell(shape) + features + proxy;
    const fitting = problem.contract.rights * (TRAINING_COST.fixed + TRAINING_COST.perSum * sumsPerCell(shape));
    const trainingPath = timeline.steps * (stepCost + rule + fitting);
    const { grain, fewestPaths, mostPaths } = FIRST_FIT;
    const work = tolerance <= FIRST_FIT.tightTolerance ? FIRST_FIT.workIfTight : FIRST_FIT.work;
    const affordable = clamp(Math.round(work / trainingPath / grain) * grain, fewestPaths, mostPaths);
    return {
      rule,
      step: stepCost + rule,
      trainingPath,
      firstFitPaths: Math.min(affordable, traceCapacity(observer)),
      hasChoice: observer.simulation.contract.chooses.slice(0, -1).includes(true),
    };
  });
}
