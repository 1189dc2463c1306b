// The general route: the shortfall is extrapolated from what nested grids earn on the same paths.
import type { PricingContext } from '../../../methods/method.js';
import { SECOND } from '../../../shards/split.js';
import type { Clock } from '../clock.js';
import { correct, missesTolerance } from '../correct.js';
import type { Corrected, GridPricer } from '../route.js';
import { mayBeRough } from '../smoothness.js';
import { attempt, type Attempt } from './attempt.js';
import { chosenLadder, ladderAbove } from './ladder.js';
import { roughLaw, SMOOTH } from './laws.js';
import { dissents } from './opinion.js';
import { runPilots } from './pilots.js';
import type { Plan } from './plan.js';

/** Where no affordable grid would meet the tolerance, more work than this would only delay the warning. */
const BUDGET_IF_OUT_OF_REACH = 16 * SECOND;

/** A second attempt is made where it would have a finer grid, or bounds that are this much narrower. */
const WORTH_REPEATING = 0.9;

/** Where the bounds were as narrow as planned and the plan still stands, they are made this much narrower. */
const NARROWING = 0.75;

/** The plan for a second attempt, if one could do better than the `first`. */
function secondPlan(plan: Plan, first: Attempt): Plan | undefined {
  const { next } = first;
  if (next.periods > plan.periods || next.boundsWidth < WORTH_REPEATING * plan.boundsWidth) return next;
  const metItsAim = first.corrected().pricing.warnings.length === 0;
  return metItsAim && plan.isReachable ? { ...plan, boundsWidth: NARROWING * plan.boundsWidth } : undefined;
}

/** `found` is the clock that a search has found for a rough payoff. */
export async function byLadder(context: PricingContext, pricer: GridPricer, found?: Clock): Promise<Corrected> {
  const { problem } = context;
  const { fixedGrid } = pricer;
  const law = mayBeRough(problem) ? roughLaw(problem.model.assets) : SMOOTH;
  const { clock, plan, dissent } = await runPilots(context, law, found);
  const attemptOn = (ownClock: Clock, own: Plan): Promise<Attempt> => {
    const ladder = fixedGrid
      ? ladderAbove(problem, law, own.periods, fixedGrid)
      : chosenLadder(problem, law, own.periods, ownClock);
    const budget = context.budget ?? (own.isReachable ? undefined : BUDGET_IF_OUT_OF_REACH);
    return attempt(context.with({ budget }), pricer, ladder, own);
  };
  const first = await attemptOn(clock, plan);
  const mayGoOn = context.budget === undefined && pricer.isRegression && first.next.isReachable;
  const isFinal = (result: Corrected): boolean => !mayGoOn || !missesTolerance(context, correct(problem, result));

  if (dissent) {
    const withDissent = first.corrected(dissent.opinion);
    if (isFinal(withDissent) || !dissent.plan.isReachable) return withDissent;
    // Pilots are rough and noisy, so a dissent that would cost the tolerance is first tried at full size.
    const { opinion } = await attemptOn(dissent.clock, dissent.plan);
    if (dissents(opinion, first.opinion)) return first.corrected(opinion);
  }
  const second = isFinal(first.corrected()) ? undefined : secondPlan(plan, first);
  return (second ? await attemptOn(clock, second) : first).corrected();
}
