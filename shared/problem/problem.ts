import type { Contract } from '../contracts/contract.js';
import { resolveContract, type ContractSpec } from '../contracts/index.js';
import type { OptionSpec } from '../contracts/option/schema.js';
import { refuse } from '../errors.js';
import { LIMITS } from '../fields/limits.js';
import type { Market } from '../market/market.js';
import { resolveModel, type ModelSpec } from '../models/index.js';
import type { Model } from '../models/model.js';
import { square, sum } from '../numerics/elementary.js';
import type { Timeline } from '../paths/timeline.js';
import { checkRange } from './plausibility.js';
import { resolveTimeline } from './resolve-timeline.js';
import { withStepsFor, type Sampling } from './sampling.js';
import { withStepsForSteering } from './steered-steps.js';
import type { Steering } from './steering.js';

export interface ProblemSpec {
  readonly model: ModelSpec;
  readonly contract: ContractSpec;
  /** The simulation takes each step of the timeline in this many; 1 unless pricing has found that too coarse. */
  readonly substeps?: number;
  /** The measure that paths are drawn from, where pricing has found the model's own to be wasteful. */
  readonly sampling?: Sampling;
  readonly jumpFactor?: number;
  /** Takes the place of `sampling` and `jumpFactor` for a policy's paths. */
  readonly steering?: Steering;
  /** Set where each date also offers what the `Ridge` paid since the last. The value is then no lower bound. */
  readonly bridgesRidge?: boolean;
}

/** One contract under one model, ready to price. */
export interface Problem {
  readonly spec: ProblemSpec;
  readonly model: Model;
  readonly contract: Contract;
  readonly timeline: Timeline;
  /** The size of the underlying, roughly; divide by it before squaring a price, which float32 may not hold. */
  readonly level: number;
  /** How far the underlying may move by maturity, roughly, in price units. 0 if nothing is random. */
  readonly priceDeviation: number;
  /** The size of each asset's price: its spot, or how far it may move where that is more. */
  readonly priceLevels: readonly number[];
  /** Each asset's standard deviation at maturity, or more where its tails are heavy; relative, if prices are proportional. */
  readonly tailDeviations: readonly number[];
  readonly substeps: number;
  /** The model's and the contract's. */
  readonly notices: readonly string[];
  /** Whether scaling all prices, past ones too, scales the value alike. */
  readonly scaleFree: boolean;
  /** Nanoseconds to take one path over one step, by a fixed rule that no clock enters. */
  readonly stepCost: number;
  /** Set where paths come from another model than the one that a policy sees. `modelOf` draws any problem's own. */
  drawnFrom?(modelOf: (problem: Problem) => Model): Model;
}

/** Nanoseconds for a path-step: a fixed part, one for each Black-Scholes asset, and one for each pair in a matrix. */
export const STEP_OVERHEAD = 4;
const ASSET_STEP = 3;
const PAIRS_A_NANOSECOND = 20;
/** And for each asset under importance sampling. */
const SHIFTING = { fixed: 2, perDrift: 0.5 };

/** Each asset's standard deviation at maturity, relative to its price where the model is proportional. */
function deviations({ volatilities }: Market, maturity: number): number[] {
  return volatilities.map((curve) => Math.sqrt(curve.map(square).integral(0, maturity)));
}

/** Checks what the schemas cannot, and readies a model and contract for pricing. Throws a `StudyError`. */
export function resolveProblem(spec: ProblemSpec): Problem {
  const asWritten = resolveModel(spec.model);
  const model = withStepsFor(withStepsForSteering(asWritten, spec.steering), spec.sampling);
  const contract = resolveContract(spec.contract, model);
  const timeline = resolveTimeline(spec, model, contract);
  const { assets, market, proportional } = model;
  checkRange(model, timeline.maturity, spec.model);

  const overAssets = (sizes: number[]): number =>
    contract.weights ? sum(contract.weights.map((weight, i) => Math.abs(weight) * sizes[i])) : Math.max(...sizes);
  const { maturity } = timeline;
  const ownDeviations = deviations(market, maturity);
  const priceDeviation = overAssets(ownDeviations.map((x, i) => (proportional ? x * market.spots[i] : x)));
  const tailVolatilities = maturity > 0 ? model.tailVolatilities?.(maturity) : undefined;
  const level = Math.max(overAssets(market.spots.map(Math.abs)), proportional ? 0 : priceDeviation) || 1;
  if (level > 1e4 * LIMITS.largestPrice || level < 1e-4 * LIMITS.smallestPrice) {
    refuse('contract.weights', `make a basket of size ${level}, beyond what can be simulated; rescale them`);
  }
  const option = spec.contract.type === 'term-sheet' ? undefined : spec.contract;
  const { substeps = 1 } = spec;
  const ofDrifts = spec.sampling ? SHIFTING.fixed + SHIFTING.perDrift * spec.sampling.shares.length : 0;
  const shifting = spec.steering ? SHIFTING.fixed : ofDrifts;
  const mixing = market.correlation.flat === undefined ? assets / PAIRS_A_NANOSECOND : 0;
  return {
    spec,
    model,
    contract,
    timeline,
    level,
    // Jumps or a random variance may move prices that start without volatility.
    priceDeviation: model.law ? priceDeviation : Math.max(priceDeviation, 0.01 * level),
    priceLevels: market.spots.map((spot, i) => Math.max(Math.abs(spot), proportional ? 0 : ownDeviations[i]) || level),
    tailDeviations: tailVolatilities?.map((volatility) => volatility * Math.sqrt(maturity)) ?? ownDeviations,
    substeps,
    notices: [...(model.notices ?? []), ...contract.notices],
    scaleFree: proportional && !option?.knockOut && (option?.strike === 0 || option?.strike === 'floating'),
    stepCost: STEP_OVERHEAD + substeps * assets * (ASSET_STEP * model.cost + mixing + shifting),
  };
}

/** The terms of a call, a put or a custom payoff, for a caller that has ruled out term sheets. */
export function optionOf({ spec }: Pick<Problem, 'spec'>): OptionSpec {
  if (spec.contract.type === 'term-sheet') throw new TypeError('a term sheet has no terms of an option');
  // A first exercise in the past is one today.
  const { firstExercise } = spec.contract;
  return firstExercise !== undefined && firstExercise < 0 ? { ...spec.contract, firstExercise: 0 } : spec.contract;
}

/** Roughly, under the model's own measure; 1 where that is the measure drawn from, and a sample shows it. */
export function chanceOfPaying({ spec }: Problem): number {
  return (spec.sampling ?? spec.steering)?.chance ?? 1;
}

/** The same option with other terms. */
export function withContract(problem: Problem, terms: Partial<OptionSpec>): Problem {
  return resolveProblem({ ...problem.spec, contract: { ...optionOf(problem), ...terms } });
}

export function withSubsteps(problem: Problem, substeps: number): Problem {
  return substeps === problem.substeps ? problem : resolveProblem({ ...problem.spec, substeps });
}

/** The same option, exercisable only on its last date. */
export function europeanOf(problem: Problem): Problem {
  const { contract, timeline } = problem;
  const dates = contract.pathDependent ? timeline.times.filter((_, step) => timeline.isDate[step]) : undefined;
  return withContract(problem, { exercise: 'european', maturity: timeline.maturity, dates, firstExercise: undefined });
}
