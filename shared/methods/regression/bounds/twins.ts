import { mergeMoments, momentsOf, NO_MOMENTS } from '../../../numerics/moments.js';
import { Walk } from '../../../problem/walk.js';
import { defineShard } from '../../../shards/shard.js';
import { policyRuleOf } from '../policy/rule.js';

/** Follows one policy along coupled paths: with the problem's substeps, and without. */
export const twinsShard = defineShard('regression', 'twins', {
  run(paths, context) {
    const [fine, coarse] = (['fine', 'coarse'] as const).map((twin) => {
      const rule = policyRuleOf(context, { twin });
      return new Walk(rule.observer.simulation, rule);
    });
    let [value, difference] = [NO_MOMENTS, NO_MOMENTS];
    for (const batch of fine.simulation.batches(paths)) {
      const onFine = Float64Array.from(fine.follow(batch));
      const onCoarse = coarse.follow(batch);
      value = mergeMoments(value, momentsOf(onFine));
      difference = mergeMoments(difference, momentsOf(onFine.map((outcome, path) => outcome - onCoarse[path])));
    }
    return { value, difference };
  },
});
