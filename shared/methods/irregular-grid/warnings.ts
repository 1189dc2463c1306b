// The grid's price comes without an interval, so every sign that it may be off becomes a warning.
import type { Estimate } from '../../numerics/moments.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import type { Settings } from './options.js';
import type { GridValue } from './value-grid.js';

// Each threshold trades wrong prices that pass in silence against warnings on sound ones.

/** The chance that the process is absorbed before maturity. */
const MOST_ABSORPTION = 0.05;
/** Standard errors beyond which a difference is not noise. */
const NOISE = 3;
/** The grid's error on the European, as a share of the price. The control variate removes most, so more passes then. */
const CONTROLLED_ERROR = 0.02;
const RAW_ERROR = 0.005;
/** The share of the price that extrapolation may add or take. */
const EXTRAPOLATION = 0.01;
/** The share of the price by which the grid's own rule may fall short of it. */
const RULE_LOSS = 0.015;
/** The share of the price that float32 rewards may be off by. */
const ROUNDING = 1e-5;

export interface Findings {
  readonly price: number;
  readonly lower: Estimate;
  readonly european: Estimate;
  readonly fine: GridValue;
  /** What extrapolation added to the price. */
  readonly extrapolation: number;
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

function* gridWarnings(settings: Settings, { price, european, fine, extrapolation }: Findings): Generator<string> {
  const { reach: absorption, radius } = fine.boundary;
  if (absorption > MOST_ABSORPTION) {
    yield `The process has a ${percent(absorption)} chance of reaching the grid's absorbing points, which begin ${radius.toFixed(1)} standard deviations out, and that biases the grid's value; use more points, or raise expansion.`;
  }
  const miss = Math.abs(fine.solution.european - european.value);
  if (miss - NOISE * european.stdError > (settings.controlVariate ? CONTROLLED_ERROR : RAW_ERROR) * price) {
    const effect = settings.controlVariate
      ? 'the control variate may mend only part of that'
      : 'the price may be as far off';
    yield `The grid values the European at ${fine.solution.european.toPrecision(5)} rather than ${european.value.toPrecision(5)}, and ${effect}; use more points, or check with method regression.`;
  }
  if (Math.abs(extrapolation) > EXTRAPOLATION * price) {
    yield `Extrapolation moved the price by ${extrapolation.toPrecision(2)}, so the grid is far from converged; use more points.`;
  }
}

function* boundWarnings({ contract }: Problem, { price, lower, european }: Findings): Generator<string> {
  const noise = NOISE * lower.stdError;
  if (lower.value - noise - NOISE * european.stdError > price * (1 + ROUNDING)) {
    yield `The price is under the lower bound ${lower.value.toPrecision(6)} by more than noise explains, so it is too low; use more points.`;
  }
  if (lower.value + noise < price * (1 - RULE_LOSS)) {
    yield `The grid's own stopping rule earns ${percent(1 - lower.value / price)} less than the price, so the grid is too coarse for this contract and the price may be far off; use more points, or check with method regression.`;
  }
  if (contract.discontinuity) {
    yield `The grid converges slowly where the reward jumps, and ${contract.discontinuity}; check with method regression.`;
  }
}

export function warningsOf(problem: Problem, settings: Settings, findings: Findings): string[] {
  const isEuropean = optionOf(problem).exercise === 'european';
  // The control variate takes the grid out of a European's price altogether.
  if (isEuropean && settings.controlVariate) return [];
  return [...gridWarnings(settings, findings), ...(isEuropean ? [] : boundWarnings(problem, findings))];
}
