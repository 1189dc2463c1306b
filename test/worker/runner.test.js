import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { europeanShard } from '../../dist/shared/methods/european.js';
import { createShard, inputOf } from '../../dist/shared/shards/shard.js';
import { encodeProblem } from '../../dist/shared/shards/wire.js';
import { validateStudy } from '../../dist/shared/study/study.js';
import { WorkerMetrics } from '../../dist/worker/metrics.js';
import { Runner, TimeLimitError } from '../../dist/worker/runner.js';
import { ThreadPool } from '../../dist/worker/thread-pool.js';
import { sweepOver } from '../support/cluster.js';

const metrics = new WorkerMetrics();
const never = new AbortController().signal;

test('a thread that is still computing at the time limit is stopped and replaced', async () => {
  const pool = new ThreadPool(1);
  onTestFinished(() => pool.close());
  const problem = inputOf(encodeProblem(validateStudy(sweepOver([1])).scenario(0).problem));
  const shard = (count) => createShard(europeanShard, { seed: 1, stage: 'test', first: 0, count }, { problem });
  const before = await pool.execute(shard(16));
  await expect(new Runner(pool, 0.2, metrics).run(shard(1e12), never)).rejects.toThrow(TimeLimitError);
  expect(await pool.execute(shard(16))).toEqual(before);
});

test('shards never outnumber threads, and one that must run alone does', () =>
  fc.assert(
    fc.asyncProperty(
      fc.scheduler(),
      fc.integer({ min: 1, max: 4 }),
      fc.array(fc.boolean()),
      async (scheduler, threads, loners) => {
        const running = new Set();
        async function execute(shard) {
          running.add(shard);
          expect(running.size).toBeLessThanOrEqual([...running].some(({ alone }) => alone) ? 1 : threads);
          await scheduler.schedule(Promise.resolve());
          running.delete(shard);
        }
        const runner = new Runner({ threads, execute }, 600, metrics);
        const runs = loners.map((alone) =>
          runner.run({ kind: 'test', alone }, never, alone ? async () => undefined : undefined),
        );
        await scheduler.waitFor(Promise.all(runs));
      },
    ),
    { seed: 1, numRuns: 50 },
  ));
