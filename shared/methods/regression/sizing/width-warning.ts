// Says why an interval is wider than the tolerance, by the part of it that is largest.
import { Z_95 } from '../../../numerics/moments.js';
import { roundingError } from '../../allowances.js';
import { intervalOf, isTooWide, priceFloor } from '../../interval.js';
import type { PricingContext } from '../../method.js';
import type { Bounds } from './find-bounds.js';
import type { Options } from './training.js';
import { secondsFor, studyBudgetFor, WORK_LIMIT } from './work-meter.js';

/** A part of the interval that takes this share of it is its cause. */
const MAIN_SHARE = 0.5;

/** Forecasts hope for much from further fits, so a budget that has just failed is taken to fall this many times short. */
const BEYOND_A_BUDGET = 1.5;

/** Says what the tolerance would cost, or nothing if no amount of work is foreseen to reach it. */
function costOf(context: PricingContext, { workToReach }: Bounds): string | undefined {
  const { budget } = context;
  const work = Math.max(workToReach(), BEYOND_A_BUDGET * (budget ?? 0));
  const seconds = secondsFor(studyBudgetFor(context, work));
  const cost = `reaching it would take about ${seconds} s of one core`;
  if (seconds === Infinity) return undefined;
  if (budget !== undefined) return `${cost}, beyond the budget; set budget higher than that to go further`;
  return work > WORK_LIMIT
    ? `${cost}, beyond the limit on work; set budget higher than that to go further`
    : 'the pilots missed rare paths that the reported ones met; ask for a smaller tolerance, or give trainingPaths';
}

function causeOf(context: PricingContext, bounds: Bounds, options: Options, width: number): string {
  const { problem, tolerance } = context;
  const { primal, trained } = bounds;
  const { lower, paying, value } = primal;
  const rounding = 2 * Z_95 * roundingError(problem, lower.value, undefined, paying / value.count);
  if (rounding > MAIN_SHARE * width) {
    return "most of it is float32's rounding, which no number of paths can narrow; ask for a wider tolerance";
  }
  const fixed = Object.entries(options).flatMap(([name, count]) => (typeof count === 'number' ? [name] : []));
  if (trained.gap.mean > MAIN_SHARE * width) {
    const ofGap = fixed.filter((name) => name === 'trainingPaths' || name === 'subPaths');
    const gap = 'most of it is the duality gap, which more primalPaths cannot narrow';
    if (ofGap.length > 0) return `${gap}; give more ${ofGap.join(' and ')}, or leave them to the tolerance`;
    const cost = costOf(context, bounds);
    if (cost) return `${gap}, and ${cost}, or add features to a custom payoff`;
    return `${gap} and more training did not close within the limit on work; set trainingPaths and subPaths, or add features to a custom payoff`;
  }
  if (fixed.length > 0) return `the study fixes ${fixed.join(' and ')}; give more, or leave them to the tolerance`;
  if (!isTooWide(context, [0, width], priceFloor(context))) {
    return `the option is worth so little that the width is held to ${(tolerance * priceFloor(context)).toPrecision(2)} instead; ask for a smaller tolerance to go further`;
  }
  return (
    costOf(context, bounds) ?? 'narrowing it would take more paths than a study may have; ask for a wider tolerance'
  );
}

export function widthWarnings(context: PricingContext, bounds: Bounds, options: Options): string[] {
  const { primal, lower, upper } = bounds;
  const [low, high] = intervalOf(lower, upper, context.problem.contract.leastValue);
  const price = (lower.value + upper.value) / 2;
  if (!isTooWide(context, [low, high], price) || primal.warnings.length > 0) return [];
  const { leastPrice = 0 } = context;
  const isAbsolute = leastPrice > Math.abs(price);
  const share = isAbsolute
    ? (high - low).toPrecision(2)
    : `${((high - low) / Math.abs(price)).toPrecision(2)} of the price`;
  const tolerance = Number((context.tolerance * (isAbsolute ? leastPrice : 1)).toPrecision(2));
  const cause = causeOf(context, bounds, options, high - low);
  if (context.tolerance !== (context.askedTolerance ?? context.tolerance)) {
    return [`The bounds alone span ${share}, more than the ${tolerance} that was planned for them: ${cause}.`];
  }
  return [`The interval spans ${share}, more than the tolerance of ${tolerance}: ${cause}.`];
}
