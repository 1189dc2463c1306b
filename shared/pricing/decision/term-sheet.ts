// Values each of a term sheet's choices today by following the policy from either answer.
import { withRounding } from '../../methods/allowances.js';
import type { TodaysDecision } from '../../methods/findings.js';
import type { ExerciseRule, Pricing, PricingContext } from '../../methods/method.js';
import { clamp } from '../../numerics/elementary.js';
import type { Estimate } from '../../numerics/moments.js';
import { ASK_POLICY } from '../greeks/differences-shard.js';
import { weighMarkets } from '../greeks/reading.js';
import { onWholeSteps } from '../stepping/widen.js';
import { chanceOfExceeding, settled, verdictOf } from './odds.js';
import { choicesToday, withGap, type Branch, type Today } from './today.js';

/** Each of a sheet's choices takes this share of the price's work, within these paths. */
const SHEET_PATHS = { shareOfPrice: 0.1, fewest: 4096, most: 1 << 22 };

export async function decideSheet(
  context: PricingContext,
  pricing: Pricing,
  { problem, trial, work }: ExerciseRule,
): Promise<Today> {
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
