// The general route: the shortfall is extrapolated from what nested grids earn on the same paths.
import type { PricingContext } from '../../../methods/method.js';
import { square } from '../../../numerics/elementary.js';
import type { Clock } from '../clock.js';
import { correct, missesTolerance } from '../correct.js';
import type { BudgetShare, Corrected, GridPricer } from '../route.js';
import { mayBeRough } from '../smoothness.js';
import { attempt, type Attempt } from './attempt.js';
import { chosenLadder, ladderAbove, type Ladder } from './ladder.js';
import { roughLaw, SMOOTH } from './laws.js';
import { dissents } from './opinion.js';
import { runPilots } from './pilots.js';
import { budgetIfOutOfReach, budgetOf, planAfter, type Plan } from './plan.js';

/** A second attempt is made where it would have a finer grid, or bounds that are this much narrower. */
const WORTH_REPEATING = 0.9;

/** Where the bounds were as narrow as planned and the plan still stands, they are made this much narrower. */
const NARROWING = 0.75;

/** The plan for a second attempt, if one could do better than the `first`, which led to the `next` plan. */
function secondPlan(plan: Plan, first: Attempt, next: Plan): Plan | undefined {
  const isChanged = next.periods > plan.periods || next.boundsWidth < WORTH_REPEATING * plan.boundsWidth;
  if (isChanged || !next.isReachable) return next;
  const metItsAim = first.corrected().pricing.warnings.length === 0;
  if (!metItsAim || !plan.isReachable) return undefined;
  const need = { ...plan.need, budget: plan.need.budget / square(NARROWING) };
  return { ...plan, boundsWidth: NARROWING * plan.boundsWidth, need };
}

/** `found` is the clock that a search has found for a rough payoff. */
export async function byLadder(context: PricingContext, pricer: GridPricer, found?: Clock): Promise<Corrected> {
  const { problem } = context;
  const { fixedGrid } = pricer;
  const law = mayBeRough(problem) ? roughLaw(problem.model.assets) : SMOOTH;
  const { clock, plan, dissent } = await runPilots(context, law, found);
  const ladderOn = (own: Clock, { periods }: Plan): Ladder =>
    fixedGrid ? ladderAbove(problem, law, periods, fixedGrid) : chosenLadder(problem, law, periods, own);
  const isFinal = (result: Corrected): boolean =>
    !pricer.isRegression || !missesTolerance(context, correct(problem, result));

  const budget = budgetOf(context, law);
  let spent = 0;
  const mayFollow = (own: Plan): boolean => own.isReachable && spent + own.need.budget <= (budget ?? Infinity);
  async function attemptOn(ownClock: Clock, own: Plan): Promise<Attempt> {
    const earlier = spent;
    const room: BudgetShare = own.isReachable
      ? { budget: budget === undefined ? undefined : budget - earlier, budgetFor: (work) => earlier + work }
      : { budget: budgetIfOutOfReach(context), budgetFor: () => own.need.budget };
    const made = await attempt(context.with(room), pricer, ladderOn(ownClock, own), own);
    spent += made.work;
    return made;
  }

  const first = await attemptOn(clock, plan);
  const nextPlan = (): Plan => planAfter(context, ladderOn(clock, plan), first.measured);
  const need = plan.isReachable ? undefined : plan.need;
  if (dissent) {
    const withDissent = first.corrected(dissent.opinion);
    if (isFinal(withDissent) || !mayFollow(dissent.plan) || !nextPlan().isReachable) return { ...withDissent, need };
    // Pilots are rough and noisy, so a dissent that would cost the tolerance is first tried at full size.
    const { opinion } = await attemptOn(dissent.clock, dissent.plan);
    if (dissents(opinion, first.opinion)) return { ...first.corrected(opinion), need };
  }
  const result = first.corrected();
  const second = isFinal(result) ? undefined : secondPlan(plan, first, nextPlan());
  if (second && mayFollow(second)) return (await attemptOn(clock, second)).corrected();
  return { ...result, need: need ?? (second && { ...second.need, budget: spent + second.need.budget }) };
}
