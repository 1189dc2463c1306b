import { mayPay } from '../../methods/allowances.js';
import type { PricingContext } from '../../methods/method.js';
import { resolveProblem, type Problem } from '../../problem/problem.js';
import { jumpFactorOf } from '../../problem/rare-jumps.js';
import { samplingShard } from './search.js';

/** With more, fitting a drift for each would take longer than it could save. */
const MOST_ASSETS = 100;

/** A problem under the measure that its paths are best drawn from. */
export async function withSampling(context: PricingContext): Promise<Problem> {
  const { problem, seed } = context;
  const { spec, model, timeline } = problem;
  if (timeline.steps === 0 || model.assets > MOST_ASSETS || !mayPay(problem)) return problem;
  const [found] = await context.run(samplingShard, [{ seed, stage: 'sampling', first: 0, count: 0 }]);
  const { drifts, shares, chance, likelihoodCap, guideFloor } = found;
  const sampling = shares.length > 0 ? { drifts, shares, chance, likelihoodCap } : undefined;
  // A term sheet that often pays would gain only noise from weights, on all that it pays without a jump.
  const ofRareJumps = spec.contract.type === 'term-sheet' ? undefined : jumpFactorOf(problem);
  const jumpFactor = ofRareJumps ?? (found.jumpFactor || undefined);
  const steering = guideFloor > 0 ? { floor: guideFloor, chance } : undefined;
  return sampling || jumpFactor || steering ? resolveProblem({ ...spec, sampling, jumpFactor, steering }) : problem;
}
