// Whether to use a choice that is open today, with the value of doing so and of holding on.
import type { Side } from '../../contracts/contract.js';
import { arena } from '../../kernels/paths.js';
import { withRounding } from '../../methods/allowances.js';
import type { TodaysDecision } from '../../methods/findings.js';
import type { ExerciseRule, PolicyTrial, Pricing, PricingContext } from '../../methods/method.js';
import { clamp } from '../../numerics/elementary.js';
import { combineErrors, Z_95, type Estimate } from '../../numerics/moments.js';
import type { Problem } from '../../problem/problem.js';
import { Simulation } from '../../problem/simulation.js';
import { ASK_POLICY, type TodaysChoices } from '../greeks/differences-shard.js';
import { weighMarkets } from '../greeks/reading.js';
import { onWholeSteps } from '../stepping/index.js';
import { chanceOfExceeding, chanceOfHoldingAmerican, firstExercised, settled, verdictOf } from './odds.js';

/** One way that today may go, and the chance that it is the best. */
export interface Branch {
  readonly choices: TodaysChoices;
  readonly chance: number;
}

export interface Today {
  readonly decision?: TodaysDecision;
  /** One, or two where a choice is too close to call. */
  readonly branches: readonly Branch[];
  /** For an option that may be exercised today: the chance that holding is better, going by its values alone. */
  readonly holdsByValue?: number;
}

export const isAmerican = ({ spec: { contract } }: Problem): boolean =>
  contract.type !== 'term-sheet' && contract.exercise === 'american';

export function optionBranches(chanceOfHolding: number): Branch[] {
  const chance = settled(chanceOfHolding);
  return [
    { choices: { exercises: false, takes: [] }, chance },
    { choices: { exercises: true, takes: [] }, chance: 1 - chance },
  ].filter((branch) => branch.chance > 0);
}

/** Each of the contract's choices, with what it pays today; that is not finite where it is closed. */
function choicesToday(problem: Problem): { side: Side; amount: number }[] {
  return arena.scope(() => {
    const simulation = new Simulation(problem);
    simulation.start({ seed: 0, stage: 'today', first: 0, count: 1 });
    return simulation.contract.choices.map(({ side, amount }) => ({ side, amount: simulation.block.read(amount)[0] }));
  });
}

/** The best value lies within the gap of the policy's. */
function withGap({ value, stdError }: Estimate, { gap }: PolicyTrial, shift: number): Estimate {
  return { value: value + shift * gap.value, stdError: combineErrors(stdError, gap.stdError) + ((1 - shift) * gap.value) / Z_95 };
}

function decideOption(context: PricingContext, pricing: Pricing, { problem, trial }: ExerciseRule): Today {
  const exercise = { value: choicesToday(problem)[0].amount, stdError: 0 };
  const { price, lower, upper = lower } = pricing;
  const [low, high] = pricing.interval ?? [lower.value - Z_95 * lower.stdError, upper.value + Z_95 * upper.stdError];
  const reward = withRounding(problem, exercise, 0);
  // Where the price is clearly more than the reward it is the value of holding, with all its corrections.
  const isClear = exercise.value === 0 || low > reward.value + Z_95 * reward.stdError;
  const onGrid = onWholeSteps(withRounding(problem, withGap(trial.value, trial, 0.5)), pricing);
  const holdsByValue = isClear ? 1 : chanceOfExceeding(onGrid, reward);
  const chance = isAmerican(context.problem)
    ? chanceOfHoldingAmerican(holdsByValue, firstExercised(trial, problem.timeline.canExercise))
    : holdsByValue;
  const verdict = verdictOf(chance);
  // An American holder who waits need not wait for the grid's next date.
  const isPrice = isClear || (isAmerican(context.problem) && verdict !== 'exercise');
  const hold = isPrice ? { value: price, stdError: Math.max(high - price, price - low) / Z_95 } : onGrid;
  const decision = { side: 'holder', verdict, exercise, hold } as const;
  return { decision, branches: optionBranches(chance), holdsByValue };
}

/** Each of a sheet's choices takes this share of the price's work, within these paths. */
const SHEET_PATHS = { shareOfPrice: 0.1, fewest: 4096, most: 1 << 22 };

async function decideSheet(context: PricingContext, pricing: Pricing, { problem, trial, work }: ExerciseRule): Promise<Today> {
  const choices = choicesToday(problem);
  const { shareOfPrice, fewest, most } = SHEET_PATHS;
  const paths = Math.round(clamp((shareOfPrice * work) / trial.pathCost, fewest, most));
  /** With the choices before that one passed up, and those after it left to the policy. */
  const takesAt = (choice: number, take: number): number[] =>
    choices.map((_, other) => (other < choice ? 0 : other === choice ? take : ASK_POLICY));
  async function valueOf(takes: readonly number[]): Promise<Estimate> {
    const subject = { context: context.with({ problem }), trial, today: { exercises: false, takes }, ageingSteps: 0 };
    const [value] = await weighMarkets(subject, [[]], [[1]], paths, 'decision');
    return value.stdError === 0 ? value : onWholeSteps(withGap(value, trial, 0), pricing);
  }

  const open = choices.flatMap(({ side, amount }, choice) => (Number.isFinite(amount) ? [{ side, choice }] : []));
  const weighed = await Promise.all(
    open.map(async ({ side, choice }) => {
      const [exercise, hold] = await Promise.all([1, 0].map((take) => valueOf(takesAt(choice, take))));
      const holdingIsMore = chanceOfExceeding(withRounding(problem, hold), exercise);
      return { side, choice, exercise, hold, chance: settled(side === 'holder' ? holdingIsMore : 1 - holdingIsMore) };
    }),
  );
  const decision = weighed.reduceRight<TodaysDecision | undefined>(
    (next, { side, exercise, hold, chance }) => ({ side, verdict: verdictOf(chance), exercise, hold, next }),
    undefined,
  );

  const likely = choices.map((_, choice) => Number((weighed.find((own) => own.choice === choice)?.chance ?? 1) < 0.5));
  const close = weighed.find(({ chance }) => chance > 0 && chance < 1);
  const branch = (takes: number[], chance: number): Branch => ({ choices: { exercises: false, takes }, chance });
  const branches = close
    ? [branch(likely.with(close.choice, 0), close.chance), branch(likely.with(close.choice, 1), 1 - close.chance)]
    : [branch(likely, 1)];
  return { decision, branches };
}

export async function decideToday(context: PricingContext, pricing: Pricing): Promise<Today> {
  const { exerciseRule: rule } = pricing;
  const { timeline, spec } = rule?.problem ?? context.problem;
  const isSheet = spec.contract.type === 'term-sheet';
  if (!rule || !timeline.canExercise[0]) return { branches: optionBranches(1) };
  return isSheet ? decideSheet(context, pricing, rule) : decideOption(context, pricing, rule);
}
