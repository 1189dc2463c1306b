// Sets an option's reward today against the value of holding it.
import { withRounding } from '../../methods/allowances.js';
import type { ExerciseRule, PolicyTrial, Pricing, PricingContext } from '../../methods/method.js';
import { Z_95, type Estimate } from '../../numerics/moments.js';
import { SECOND } from '../../shards/split.js';
import { exerciseGrid, onGrid } from '../continuous/grid.js';
import { fitPolicy } from '../greeks/policies.js';
import { onWholeSteps } from '../stepping/widen.js';
import {
  chanceOfExceeding,
  chanceOfHoldingAmerican,
  chanceOnOneGrid,
  firstExercised,
  settled,
  verdictOf,
} from './odds.js';
import { choicesToday, isAmerican, optionBranches, withGap, type Today } from './today.js';

/** The grid of a second opinion: more periods would place the boundary more closely, but make waiting cost too little to see. */
const SECOND_OPINION = { periods: 12, shareOfPrice: 0.2, leastWork: 0.06 * SECOND };

const holdingOn = (trial: PolicyTrial): Estimate => withGap(trial.value, trial, 0.5);

/**
 * On a fine grid a period's wait costs less than the fit's noise, so its rule may hold on well inside the boundary. A
 * coarse grid's does not. It gives even odds on the boundary, so twice its chance is the most that is believed.
 */
async function mostChanceOfHolding(context: PricingContext, reward: Estimate, ofPrice: number): Promise<number> {
  const { periods, shareOfPrice, leastWork } = SECOND_OPINION;
  const problem = onGrid(context.problem, exerciseGrid(context.problem, periods));
  const trial = await fitPolicy(context.with({ problem }), Math.max(shareOfPrice * ofPrice, leastWork));
  const byValue = chanceOfExceeding(holdingOn(trial), reward);
  return 2 * chanceOfHoldingAmerican(byValue, firstExercised(trial, problem.timeline.canExercise));
}

export async function decideOption(
  context: PricingContext,
  pricing: Pricing,
  { problem, trial, work }: ExerciseRule,
): Promise<Today> {
  const exercise = { value: choicesToday(problem)[0].amount, stdError: 0 };
  const reward = withRounding(problem, exercise, 0);
  const { price, lower, upper = lower } = pricing;
  const [low, high] = pricing.interval ?? [lower.value - Z_95 * lower.stdError, upper.value + Z_95 * upper.stdError];
  const byPrice = { value: price, stdError: Math.max(high - price, price - low) / Z_95 };
  const byRule = onWholeSteps(withRounding(problem, holdingOn(trial)), pricing);
  function today(chance: number, hold: Estimate): Today {
    return {
      decision: { side: 'holder', verdict: verdictOf(chance), exercise, hold },
      branches: optionBranches(chance),
    };
  }

  // Where the price is clearly more than the reward it is the value of holding, with all its corrections.
  if (exercise.value === 0 || low > reward.value + Z_95 * reward.stdError) return today(1, byPrice);
  const byValue = chanceOfExceeding(byRule, reward);
  if (!isAmerican(context.problem)) return today(byValue, byRule);

  const onOwnGrid = chanceOnOneGrid(byValue, firstExercised(trial, problem.timeline.canExercise));
  const isSettled = settled(onOwnGrid) === 0 || settled(byValue) === 1;
  const most = isSettled ? 1 : await mostChanceOfHolding(context, reward, work);
  const chance = Math.min(onOwnGrid, most);
  return {
    // An American holder who waits need not wait for the grid's next date.
    ...today(chance, settled(chance) === 0 ? byRule : byPrice),
    chanceGiven: (nextShare) => Math.min(chanceOfHoldingAmerican(byValue, nextShare), most),
  };
}
