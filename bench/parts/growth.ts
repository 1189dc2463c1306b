import { tabulate } from '../../shared/numerics/elementary.js';
import type { Document } from '../../shared/study/sweep.js';
import type { Benchmark } from '../benchmark.js';
import { describeRun, runCommand } from '../command.js';
import { maxCall } from '../studies.js';

const BUDGET_MEGABYTES = 1024;

/** Path counts are fixed, so that the job grows only as it is told to. */
function study({ paths = 1, dates = 1, assets = 1, scenarios = 1 }): Document {
  return {
    ...maxCall(5 * assets, 1, {}, { dates: 9 * dates }),
    method: {
      type: 'regression',
      trainingPaths: 100_000 * paths,
      primalPaths: 1_000_000 * paths,
      dualPaths: 2000 * paths,
      subPaths: 500,
    },
    sweep: { seed: tabulate(scenarios, (seed) => seed) },
  };
}

/** How many times the work that ten times the size needs. Inner paths run from every date over the dates left. */
const NEEDED = { paths: 10, dates: 100, assets: 10, scenarios: 10 };

export default {
  title: 'ten times the size, in each direction',
  async run(report) {
    const base = await runCommand(study({}));
    report.note('the 5-asset max call at fixed path counts', describeRun(base));
    for (const [size, needed] of Object.entries(NEEDED)) {
      const run = await runCommand(study({ [size]: 10 }));
      const growth = run.seconds / base.seconds;
      const figure = `${growth.toFixed(1)} times the time, ${run.megabytes.toFixed(0)} MB`;
      report.target(
        `ten times the ${size}`,
        figure,
        `${needed} times, 1 GB`,
        growth <= needed && run.megabytes <= BUDGET_MEGABYTES,
      );
    }

    const windowed = (window: number): Document => ({
      model: { type: 'black-scholes', spot: 100, volatility: 0.5, rate: 0.05 },
      contract: {
        type: 'call',
        underlying: 'window-range',
        window,
        strike: 0,
        maturity: 2,
        exercise: 'european',
        dates: 500,
      },
      method: { type: 'regression', trainingPaths: 1000, primalPaths: 200_000 },
    });
    const [short, long] = [await runCommand(windowed(20)), await runCommand(windowed(200))];
    report.note('ten times the window', `${(long.seconds / short.seconds).toFixed(1)} times the time`);
  },
} satisfies Benchmark;
