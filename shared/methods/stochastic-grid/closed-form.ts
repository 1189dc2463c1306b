// Transitions that need no simulation, where prices or their logarithms are normal (sections 3.1 and 3.2).
import { valueAt, type Schedule } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import { covarianceOfSums, deviationsOf, growthBetween, shockSizes } from '../../models/normal-law.js';
import { exp, square, tabulate } from '../../numerics/elementary.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import type { Simulation } from '../../problem/simulation.js';
import { largestOf, type Cumulants } from './clark.js';
import { isLogarithmic, LEAST_POSITIVE, nextExercise, type Transition } from './transition.js';

/** With a correlation matrix Clark's recursion takes an instruction for each pair of assets. */
const MOST_PAIRED_ASSETS = 300;

/** Skewness and kurtosis divide by the deviation, which is float32's rounding below this. */
const LEAST_DEVIATION = 1e-7;

/** The weights with which the assets' own coordinates add up to the contract's, if they do. */
function linearWeights(problem: Problem): readonly number[] | undefined {
  const { assets, law } = problem.model;
  const { weights } = problem.contract;
  if (weights && law === 'normal') return weights;
  if (weights) {
    const single = isLogarithmic(problem) && weights.filter((weight) => weight !== 0).length === 1;
    return single ? weights.map(Math.sign) : undefined;
  }
  return assets === 1 || optionOf(problem).underlying === 'geometric' ? tabulate(assets, () => 1 / assets) : undefined;
}

/** The way to the next date's moments that needs no subsimulation, if there is one. */
export function closedFormOf(problem: Problem): 'exact' | 'clark' | undefined {
  const { model, contract, spec } = problem;
  if (!model.law || contract.pathDependent || optionOf({ spec }).type === 'custom') return undefined;
  if (linearWeights(problem)) return 'exact';
  const affordable = model.market.correlation.flat !== undefined || model.assets <= MOST_PAIRED_ASSETS;
  return affordable && ['max', 'min'].includes(optionOf({ spec }).underlying) ? 'clark' : undefined;
}

/** From one step to the next exercise date. */
interface Period {
  /** Added to a log price, or the factor on a normal one. */
  readonly drifts: readonly number[];
  readonly deviations: readonly number[];
  /** Of the contract's coordinate, where that is linear. */
  readonly variance: number;
}

function periodFrom(problem: Problem, step: number, weights?: readonly number[]): Period {
  const { model, timeline, level } = problem;
  const [from, to] = [timeline.times[step], timeline.times[nextExercise(timeline, step)]];
  const shocks = shockSizes(model, from, to);
  const deviations = deviationsOf(shocks);
  const lognormal = model.law === 'lognormal';
  const unit = lognormal ? 1 : level;
  return {
    drifts: growthBetween(model.market, from, to).map((g, i) => (lognormal ? g - square(deviations[i]) / 2 : exp(g))),
    deviations: deviations.map((deviation) => deviation / unit),
    variance: weights ? Math.max(covarianceOfSums(model.market, shocks, weights, weights), 0) / square(unit) : 0,
  };
}

/** A transition for a problem that `closedFormOf` finds one for. */
export function closedForm({ block, model: paths, option, problem }: Simulation): Transition {
  const { model, timeline, level, spec } = problem;
  const weights = linearWeights(problem);
  const periods: Period[] = [];
  const period = (step: number): Period => (periods[step] ??= periodFrom(problem, step, weights));
  const perAsset = (list: 'drifts' | 'deviations'): Schedule[] =>
    tabulate(model.assets, (i) => (step) => period(step)[list][i]);
  const lognormal = model.law === 'lognormal';

  const program = new Program(block);
  // The smallest is the largest of the opposites.
  const sign = weights || optionOf({ spec }).underlying === 'max' ? 1 : -1;
  const now = program.with({
    S: paths.prices,
    underlying: option.underlying,
    level,
    sign,
    drifts: perAsset('drifts'),
  });
  function ofSum(weights: readonly number[]): Cumulants {
    const logMean = `log(max(underlying / level, ${LEAST_POSITIVE})) + sum(weights * drifts)`;
    const k1 = now.with({ weights }).value(lognormal ? logMean : 'sum(weights * drifts / level * S)');
    return { k1, k2: (step) => period(step).variance, k3: 0, k4: 0 };
  }
  function ofLargest(): Cumulants {
    const logMeans = `sign * (log(max(S / level, ${LEAST_POSITIVE})) + drifts)`;
    const means = now.list(lognormal ? logMeans : 'sign * drifts / level * S');
    return largestOf(program, means, perAsset('deviations'), model.market.correlation);
  }
  const mass = (step: number): number => valueAt(paths.discount as Schedule, nextExercise(timeline, step));
  const next = program
    .with({ ...(weights ? ofSum(weights) : ofLargest()), sign, mass })
    .define({ deviation: 'sqrt(k2)', perDeviation: `1 / max(deviation, ${LEAST_DEVIATION})` });
  const formulas = ['mass', 'sign * k1', 'deviation', 'sign * k3 * perDeviation^3', 'k4 * perDeviation^4'];
  return { rows: formulas.map((formula) => next.keep(formula)), estimate: (step) => program.run(step) };
}
