import { defineShard } from '../../shards/shard.js';
import { Walk } from '../../simulation/walk.js';
import { policyRuleOf } from './policy.js';

export const primalShard = defineShard('regression', 'primal', {
  run(paths, context) {
    const rule = policyRuleOf(context);
    return new Walk(rule.observer.simulation, rule).earn(paths);
  },
});
