import { arena } from '../../shared/kernels/paths.js';
import { deviationVega, impliedDeviation, timeValue } from '../../shared/market/black.js';
import { runShardHere } from '../../shared/pricing/run-shard.js';
import { runStudy } from '../../shared/pricing/run-study.js';
import type { Problem } from '../../shared/problem/problem.js';
import { Simulation } from '../../shared/problem/simulation.js';
import type { Executor } from '../../shared/shards/shard.js';
import { validateStudy } from '../../shared/study/study.js';
import type { Benchmark, Report } from '../benchmark.js';
import { steepForward, steepModel } from '../steep-surface.js';

const ASSET_STEPS = 4e6;
const RUNS = 15;

/** The 95% interval of each repriced quote is this wide, in volatility. */
const WIDTH = 0.0008;

const thisThread: Executor = { execute: async (shard) => runShardHere(shard) };

/** Nanoseconds of processor time for an asset-step: normals, prices and dividends, with no contract or policy. */
function stepTime(problem: Problem): number {
  const { timeline, model } = problem;
  const count = Math.round(ASSET_STEPS / model.assets / timeline.steps);
  return arena.scope(() => {
    const simulation = new Simulation(problem);
    const started = process.cpuUsage();
    for (const batch of simulation.batches({ seed: 1, stage: 'bench', first: 0, count })) {
      simulation.start(batch);
      for (let step = 0; step < timeline.steps; step++) simulation.model.step.run(step);
    }
    const { user, system } = process.cpuUsage(started);
    return (1000 * (user + system)) / (count * timeline.steps * model.assets);
  });
}

function compareSteps(report: Report, assets: number): void {
  const contract = { type: 'put', underlying: 'min', strike: 100, maturity: 2, exercise: 'bermudan', dates: 48 };
  const plain = { type: 'black-scholes', spot: 100, rate: 0.03, volatility: 0.2 };
  const problems = [plain, steepModel].map(
    (model) => validateStudy({ model: { ...model, assets }, contract }).scenario(0).problem,
  );
  const runs = Array.from({ length: RUNS }, () => problems.map(stepTime));
  const [blackScholes, local] = problems.map((_, i) => Math.min(...runs.map((times) => times[i])));
  const figure = `${local.toFixed(1)} ns, ${(local / blackScholes).toFixed(1)} times Black-Scholes'`;
  report.target(`asset-step, ${assets} of them`, figure, '3 times', local <= 3 * blackScholes);
}

/** Prices a quoted option from end to end, and returns how far its implied volatility is from the quote. */
async function repricingError(maturity: number, strike: number, quoted: number): Promise<number> {
  const [forward, rootTime] = [steepForward(maturity), Math.sqrt(maturity)];
  const unit = forward * Math.exp(-steepModel.rate * maturity);
  const contract = { type: strike < forward ? 'put' : 'call', strike, maturity, exercise: 'european' };
  const vega = deviationVega(strike / forward, quoted * rootTime) * rootTime;
  const tolerance = Math.min((WIDTH * vega) / timeValue(strike / forward, quoted * rootTime), 1);
  const { scenarios } = await runStudy(validateStudy({ model: steepModel, contract, tolerance }), thisThread, {
    concurrency: 1,
  });
  return impliedDeviation(strike / forward, Number(scenarios[0].price) / unit, quoted * rootTime) / rootTime - quoted;
}

export default {
  title: 'Local volatility on a steep surface with cash dividends',
  async run(report) {
    for (const assets of [1, 3, 10]) compareSteps(report, assets);
    const { times, strikes, volatilities } = steepModel.surface;
    for (const maturity of [0.25, 1, 3]) {
      const errors: number[] = [];
      for (const strike of [80, 90, 100, 110, 120]) {
        errors.push(
          100 *
            (await repricingError(maturity, strike, volatilities[times.indexOf(maturity)][strikes.indexOf(strike)])),
        );
      }
      const figure = errors.map((error) => error.toFixed(2)).join(', ');
      const isMet = errors.every((error) => Math.abs(error) <= 0.1);
      report.target(`points off at ${maturity} years, strikes 80 to 120`, figure, '0.1', isMet);
    }
  },
} satisfies Benchmark;
