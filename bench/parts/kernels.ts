import seedrandom from 'seedrandom';
import { arena } from '../../shared/kernels/paths.js';
import { createContext } from '../../shared/methods/context.js';
import { primalShard } from '../../shared/methods/regression/bounds/primal.js';
import { firstFitShard } from '../../shared/methods/regression/fit/first-fit.js';
import { policyInput } from '../../shared/methods/regression/policy/format.js';
import { runShardHere } from '../../shared/pricing/run-shard.js';
import type { Problem } from '../../shared/problem/problem.js';
import { Simulation } from '../../shared/problem/simulation.js';
import type { Executor } from '../../shared/shards/shard.js';
import { validateStudy } from '../../shared/study/study.js';
import { timed, type Benchmark } from '../benchmark.js';
import { maxCall } from '../studies.js';

const ASSET_STEPS = 1.2e7;

const thisThread: Executor = {
  execute: async (shard) => runShardHere(shard),
};

/** Returns how many asset-steps it made. */
type Work = () => number | Promise<number>;

/** Each job's best rate in asset-steps a second. They run briefly and in turn, so that a noisy host treats them alike. */
async function bestRates(jobs: readonly Work[]): Promise<number[]> {
  const best = jobs.map(() => 0);
  for (let run = 0; run < 25; run++) {
    for (const [i, work] of jobs.entries()) {
      const [assetSteps, seconds] = await timed(work);
      best[i] = Math.max(best[i], assetSteps / seconds);
    }
  }
  return best;
}

/** The same step as a quant would write it: seedrandom's fastest generator, Box-Muller and `Math.exp`. */
function plainSteps(): number {
  const uniform = seedrandom.alea('bench');
  const prices = new Float64Array(1000).fill(100);
  for (let step = 0; step < 300; step++) {
    for (let i = 0; i < prices.length; i += 2) {
      const radius = Math.sqrt(-2 * Math.log(1 - uniform()));
      const angle = 2 * Math.PI * uniform();
      prices[i] *= Math.exp(0.01 * radius * Math.cos(angle) - 0.00005);
      prices[i + 1] *= Math.exp(0.01 * radius * Math.sin(angle) - 0.00005);
    }
  }
  return 300 * prices.length;
}

/** Normals and prices only: no contract, policy or hedge. */
function bareSteps(problem: Problem): number {
  const { timeline, model } = problem;
  const count = Math.round(ASSET_STEPS / model.assets / timeline.steps);
  arena.scope(() => {
    const simulation = new Simulation(problem);
    for (const batch of simulation.batches({ seed: 1, stage: 'bench', first: 0, count })) {
      simulation.start(batch);
      for (let step = 0; step < timeline.steps; step++) simulation.model.step.run(step);
    }
  });
  return count * timeline.steps * model.assets;
}

async function lowerBoundLoop(problem: Problem): Promise<Work> {
  const context = createContext({ problem, seed: 1, tolerance: 1 }, thisThread, new AbortController().signal);
  const [policy] = await context.run(firstFitShard, [{ seed: 1, stage: 'training', first: 0, count: 16_384 }]);
  const paths = { seed: 1, stage: 'bench', first: 0, count: Math.round(ASSET_STEPS / problem.model.assets / 8) };
  const inputs = { policy: policyInput(policy) };
  return async () => (await context.run(primalShard, [paths], inputs))[0].steps * problem.model.assets;
}

const millions = (rate: number): string => `${(rate / 1e6).toFixed(0)} million`;

export default {
  title: 'Black-Scholes asset-steps a second on one core',
  async run(report) {
    for (const [assets, share] of [
      [5, 40],
      [50, 60],
    ]) {
      const { problem } = validateStudy(maxCall(assets, 0.005)).scenario(0);
      const [plain, bare, loop] = await bestRates([
        plainSteps,
        () => bareSteps(problem),
        await lowerBoundLoop(problem),
      ]);
      const times = `${millions(bare)}, ${(bare / plain).toFixed(1)} times plain JavaScript`;
      report.target(
        `stepping kernel, ${assets} assets`,
        times,
        '250 million or 10 times',
        bare >= Math.min(250e6, 10 * plain),
      );
      const percent = (100 * loop) / bare;
      report.target(
        `lower-bound loop, ${assets} assets`,
        `${millions(loop)}, ${percent.toFixed(0)}% of it`,
        `${share}%`,
        percent >= share,
      );
    }
  },
} satisfies Benchmark;
