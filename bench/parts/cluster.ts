import { setTimeout as sleep } from 'node:timers/promises';
import type { Benchmark } from '../benchmark.js';
import { cpuOf, cpuOfRedis, priceOn, withCluster } from '../cluster/processes.js';
import { describe, MANY_DATES, MEDIUM, SMALL, sweepOf, TIGHT } from '../cluster/sweeps.js';

/** Each sweep's contract, volatilities and correlations. */
const SWEEPS = [
  [SMALL, 30, 20],
  [MEDIUM, 10, 6],
  [MANY_DATES, 4, 2],
  [TIGHT, 1, 1],
] as const;

/** A new process compiles its code with its first study, and some seconds later V8 compacts its heap. Neither recurs. */
const SETTLING_SECONDS = 20;

export default {
  title: 'the CPU that real sweeps take of a two-thread worker, the coordinator and Redis, from submit to results',
  run: (report) =>
    withCluster(async (cluster, coordinator) => {
      const worker = await cluster.worker('--threads', '2', '--log-level', 'info');
      const read = async (): Promise<number[]> => [cpuOf(worker), cpuOf(coordinator), await cpuOfRedis(cluster)];
      await priceOn(cluster, sweepOf(SMALL, 10, 5, 2));
      await sleep(1000 * SETTLING_SECONDS);
      for (const [contract, volatilities, correlations] of SWEEPS) {
        const before = await read();
        await priceOn(cluster, sweepOf(contract, volatilities, correlations));
        const [workers, own, redis] = (await read()).map((seconds, i) => seconds - before[i]);
        const scenarios = volatilities * correlations;
        report.note(
          `${scenarios} of ${describe(contract)}`,
          `${workers.toFixed(1)} s, ${own.toFixed(3)} s, ${redis.toFixed(3)} s`,
        );
        const ratio = ['  workers ÷ coordinator', (workers / own).toFixed(0)] as const;
        if (contract !== SMALL) {
          report.target(...ratio, '200', workers / own >= 200);
          continue;
        }
        report.note(...ratio);
        for (const [name, seconds] of Object.entries({ coordinator: own, Redis: redis })) {
          const each = (1000 * seconds) / scenarios;
          report.target(`  ${name}, for a scenario`, `${each.toFixed(2)} ms`, '1 ms', each <= 1);
        }
      }
    }),
} satisfies Benchmark;
