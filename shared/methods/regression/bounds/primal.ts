import { Walk } from '../../../problem/walk.js';
import { defineShard } from '../../../shards/shard.js';
import { policyRuleOf } from '../policy/rule.js';

export const primalShard = defineShard('regression', 'primal', {
  run(paths, context) {
    const rule = policyRuleOf(context);
    return new Walk(rule.observer.simulation, rule).earn(paths);
  },
});
