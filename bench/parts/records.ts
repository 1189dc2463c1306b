import { tabulate } from '../../shared/numerics/elementary.js';
import type { Benchmark } from '../benchmark.js';
import { describeRun, runCommand } from '../command.js';
import { maxCall } from '../studies.js';

/** The 95% intervals of Becker, Cheridito and Jentzen (2019), Tables 1 and 2, and their seconds on a GTX 1080. */
const PUBLISHED: { assets: number; volatility?: number[]; interval: [number, number]; seconds?: number }[] = [
  { assets: 5, interval: [26.138, 26.174], seconds: 56 },
  { assets: 10, interval: [38.3, 38.367] },
  { assets: 20, interval: [51.549, 51.803] },
  { assets: 50, interval: [69.56, 69.945], seconds: 138 },
  { assets: 100, interval: [83.357, 83.862] },
  { assets: 500, interval: [116.21, 116.685], seconds: 1255 },
  { assets: 5, volatility: [0.08, 0.16, 0.24, 0.32, 0.4], interval: [37.94, 38.014] },
  { assets: 50, volatility: tabulate(50, (i) => (11 + i) / 100), interval: [227.247, 228.605] },
];

const show = (interval: readonly number[] | null): string => `[${interval?.map((end) => end.toFixed(3)).join(', ')}]`;

export default {
  title: 'intervals against the best published, on two threads',
  async run(report) {
    for (const {
      assets,
      volatility = 0.2,
      interval: [low, high],
      seconds = Infinity,
    } of PUBLISHED) {
      const wanted = (high - low) / (assets <= 10 ? 2 : 4);
      const run = await runCommand(maxCall(assets, (0.95 * wanted) / high, { volatility }));
      const ours = run.scenarios[0].interval ?? [NaN, NaN];
      const met = run.width <= wanted && ours[0] <= high && ours[1] >= low && run.seconds <= seconds / 5;
      const target = `width ${wanted.toFixed(3)} on ${show([low, high])}${seconds < Infinity ? ` in ${seconds} s / 5` : ''}`;
      report.target(
        `max call, ${assets} ${volatility === 0.2 ? 'equal' : 'unequal'} assets`,
        `${show(ours)}, ${describeRun(run)}`,
        target,
        met,
      );
    }

    const range = await runCommand({
      tolerance: 0.02,
      model: { type: 'black-scholes', spot: 100, volatility: 0.5, rate: 0.05 },
      contract: {
        type: 'call',
        underlying: 'window-range',
        window: 25,
        strike: 0,
        maturity: 2,
        exercise: 'bermudan',
        dates: 250,
      },
    });
    const share = (100 * range.width) / (range.scenarios[0].price ?? NaN);
    const figure = `${show(range.scenarios[0].interval)}, ${share.toFixed(1)}%, ${describeRun(range)}`;
    report.target('range of 25 prices', figure, '2%; Rogers (2016) has 14%', share <= 2);
  },
} satisfies Benchmark;
