// The European value for the control variate, by randomly shifted Sobol points, for any payoff.
import { sum, tabulate } from '../../numerics/elementary.js';
import { combineErrors, estimateOf, momentsOf, type Estimate } from '../../numerics/moments.js';
import { defineShard } from '../../shards/shard.js';
import { areFewPaying, rareEventError, withRounding } from '../allowances.js';
import type { PricingContext } from '../method.js';
import { Rewards } from './rewards.js';
import { sobolNormals } from './sobol.js';

/** Independent shifts, whose scatter gives the standard error. More make it surer, and leave each fewer points. */
const SHIFTS = 16;
/** Points under each shift: at first, and at most, which bounds the work where `ACCURACY` is not met. */
const FEWEST = 1 << 13;
const MOST = 1 << 20;
/** Where hardly any point pays, more seldom help, so the doubling stops sooner. */
const MOST_IF_RARE = 1 << 16;
/** The wanted standard error, relative to the value. */
const ACCURACY = 1e-4;

export const integralShard = defineShard('irregularGrid', 'integral', {
  run({ seed, shift, first, count }, { problem }) {
    const payoff = new Rewards(problem, problem.timeline, 1);
    const integral = { sum: 0, paying: 0 };
    for (let done = 0; done < count; done += FEWEST) {
      const range = { first: first + done, count: Math.min(FEWEST, count - done) };
      const places = sobolNormals(payoff.frame.dimensions, range, `${seed}/integral/${shift}`);
      const rewards = payoff.fill(problem.timeline.steps, places, new Float32Array(range.count));
      for (let i = 0; i < range.count; i++) {
        integral.sum += rewards[i];
        integral.paying += Number(rewards[i] > 0);
      }
    }
    return integral;
  },
});

export interface Integral extends Estimate {
  readonly points: number;
  readonly warnings: string[];
}

/** Doubles its points until it is accurate, unless their number is given. */
export async function integrateEuropean(context: PricingContext, points?: number): Promise<Integral> {
  const { problem, seed } = context;
  const sums = tabulate(SHIFTS, () => 0);
  let paying = 0;
  for (let first = 0, end = points ? Math.ceil(points / SHIFTS) : FEWEST; ; first = end, end *= 2) {
    const requests = tabulate(SHIFTS, (shift) => ({ seed, shift, first, count: end - first }));
    const parts = await context.run(integralShard, requests);
    parts.forEach((part, shift) => (sums[shift] += part.sum));
    paying += sum(parts.map((part) => part.paying));
    const { value, stdError } = estimateOf(momentsOf(sums.map((total) => total / end)));
    const used = SHIFTS * end;
    const rare = areFewPaying(problem, { paths: used, paying });
    const needsMore = rare ? end < MOST_IF_RARE : end < MOST && stdError > ACCURACY * value;
    if (!points && needsMore) continue;

    const unseen = rareEventError(problem, { paths: used, paying });
    const warning = `Only ${paying} of ${used} points ended in the money, so the European value is known only to be small.`;
    const estimate = withRounding(problem, { value, stdError: combineErrors(stdError, unseen) }, 1);
    return { ...estimate, points: used, warnings: rare ? [warning] : [] };
  }
}
