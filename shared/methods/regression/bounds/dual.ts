// The duality gaps of a policy (Andersen and Broadie, 2004): what each side gains over it with foresight, once the
// policy's own martingale is charged. Inner noise can only raise the estimates, so the bounds hold at any size.
import type { Side } from '../../../contracts/contract.js';
import { sum, tabulate } from '../../../numerics/elementary.js';
import { mergeMoments, momentsOf, NO_MOMENTS } from '../../../numerics/moments.js';
import type { PathRange } from '../../../paths/random.js';
import { defineShard } from '../../../shards/shard.js';
import { policyRuleOf, type PolicyRule } from '../policy/rule.js';
import { allot, jumpPerNoiseAt } from './allot.js';
import { DateChoices } from './date-choices.js';
import { Foresight } from './foresight.js';
import { Subsimulation } from './subsimulation.js';

/** Gaps are found with all inner paths and with either half, whose excess shows what their noise adds. */
const ESTIMATES = 3;

/** Follows a batch of outer paths, and gives each side's foresight for each of the `ESTIMATES`. */
function followOuter(
  rule: PolicyRule,
  inner: Subsimulation,
  batch: PathRange,
  sides: readonly Side[],
  subPaths: number,
): Foresight[][] {
  const { simulation } = rule.observer;
  const { contract, timeline } = simulation.problem;
  const { chooses } = simulation.contract;
  const estimates = tabulate(ESTIMATES, () => sides.map((side) => new Foresight(side, batch.count, contract.rights)));
  const downTo = (fewest: number): number[] =>
    tabulate(contract.rights - Math.max(fewest, 1) + 1, (i) => contract.rights - i);
  const lastChoice = chooses.slice(0, timeline.steps).lastIndexOf(true);
  let fewestRights = contract.rights;
  simulation.start(batch);
  for (let step = 0; step <= lastChoice; step++) {
    if (step > 0) simulation.advance(step - 1);
    // Only the dates of choice need inner paths, or even the policy; but features may remember the steps between.
    rule.observer.look(step);
    if (!chooses[step]) continue;
    rule.locate(step);
    const [inHand, afterwards] = [downTo(fewestRights), downTo(--fewestRights)];
    const date = new DateChoices(rule, step, afterwards);
    const jumpPerNoise = jumpPerNoiseAt(simulation, step);
    const pairs = allot(date, estimates[0], inHand, { paths: batch.count, subPaths, jumpPerNoise });
    const means = inner.run(step, pairs, afterwards);
    estimates.forEach((foresights, estimate) => {
      const continuations = means.map((own) => own[estimate]);
      for (const foresight of foresights) {
        for (let path = 0; path < batch.count; path++) if (pairs[path] > 0) foresight.visit(path, date, continuations);
      }
    });
  }
  return estimates;
}

export const dualShard = defineShard('regression', 'dual', {
  run({ paths, subPaths }, context) {
    const rule = policyRuleOf(context);
    const { simulation } = rule.observer;
    const inner = new Subsimulation(rule, policyRuleOf(context), {
      seed: paths.seed,
      stage: `${paths.stage}-inner-${paths.first}`,
    });
    const sides = [...new Set(simulation.contract.choices.map(({ side }) => side))];
    const found = { holder: { gap: NO_MOMENTS, largest: 0 }, issuer: { gap: NO_MOMENTS, largest: 0 } };
    let coarseTotal = 0;
    for (const batch of simulation.batches(paths)) {
      const [whole, ...halves] = followOuter(rule, inner, batch, sides, subPaths);
      for (const foresight of whole) {
        const [own, gaps] = [found[foresight.side], foresight.gaps()];
        own.gap = mergeMoments(own.gap, momentsOf(gaps));
        own.largest = Math.max(own.largest, ...gaps);
      }
      coarseTotal += sum(halves.flat().map((half) => sum(half.gaps()))) / 2;
    }
    const { holder, issuer } = found;
    return { ...holder, issuerGap: issuer.gap, issuerLargest: issuer.largest, coarseTotal, steps: inner.walk.steps };
  },
});
