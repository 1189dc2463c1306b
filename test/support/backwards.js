import { inlineExecutor } from './pricing.js';

/** An executor that runs and answers the shards that wait for it last first. */
export function backwardsExecutor() {
  const inline = inlineExecutor();
  const waiting = [];
  return {
    shards: inline.shards,
    execute: (shard) =>
      new Promise((resolve) => {
        waiting.push(() => resolve(inline.execute(shard)));
        setImmediate(() => waiting.pop()());
      }),
  };
}
