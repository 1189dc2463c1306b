// A workload of the shape of STAC-A2. It is not that benchmark, whose specification and audit it does not follow.
import type { Document } from '../../shared/study/sweep.js';
import type { Benchmark } from '../benchmark.js';
import { runCommand } from '../command.js';

/** The quickest cold run reported, 33 ms on 256 cores, scaled to two. */
const TARGET_SECONDS = 4.2;
const PATHS = 25_000;

const STUDY: Document = {
  tolerance: 0.05,
  greeks: 'all',
  model: {
    type: 'heston',
    assets: 5,
    spot: 100,
    dividend: 0.05,
    rate: 0.03,
    correlation: 0.3,
    variance: 0.04,
    longVariance: 0.04,
    meanReversion: 1.5,
    volOfVariance: 0.3,
    spotVarianceCorrelation: -0.6,
  },
  contract: { type: 'call', underlying: 'max', strike: 100, maturity: 1, exercise: 'bermudan', dates: 252 },
  method: { trainingPaths: PATHS, primalPaths: PATHS, dualPaths: 32, subPaths: 32 },
};

const benchmark: Benchmark = {
  title: 'every Greek of a best-of call on 5 Heston assets, with 252 dates and 25,000 paths',
  async run(report) {
    const price = await runCommand({ ...STUDY, greeks: false });
    report.note('the price alone', `${price.seconds.toFixed(1)} s (${price.cpuSeconds.toFixed(1)} s of CPU)`);
    const { seconds, cpuSeconds, scenarios } = await runCommand(STUDY);
    const figure = `${seconds.toFixed(1)} s (${cpuSeconds.toFixed(1)} s of CPU)`;
    report.target('with every Greek', figure, `${TARGET_SECONDS} s`, seconds <= TARGET_SECONDS);

    const [{ greeks, diagnostics }] = scenarios;
    const { paths } = diagnostics.greeks as { paths: Record<string, number> };
    const fewest = Math.min(...Object.values(paths));
    report.target('fewest paths behind a Greek', String(fewest), String(PATHS), fewest >= PATHS);
    const first = { delta: greeks?.delta[0], vega: greeks?.vega[0], gamma: greeks?.gamma?.[0][0] };
    for (const [name, estimate] of Object.entries(first))
      report.note(
        `the first asset's ${name}`,
        `${estimate?.value.toPrecision(3)} ± ${estimate?.stdError.toPrecision(2)}`,
      );
  },
};

export default benchmark;
