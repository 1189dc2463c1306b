import type { Benchmark } from '../benchmark.js';
import { describeRun, medianRun } from '../command.js';
import { maxCall, put } from '../studies.js';

export default {
  title: 'whole commands on two threads, start-up included',
  async run(report) {
    for (const contract of [{ exercise: 'bermudan', dates: 50 }, { exercise: 'american' }] as const) {
      const run = await medianRun(put({ ...contract } as Record<string, string | number>));
      report.target(
        `one-asset ${contract.exercise} put, default tolerance`,
        describeRun(run),
        '0.7 s',
        run.seconds <= 0.7,
      );
    }

    const five = await medianRun(maxCall(5, 0.001), 3);
    report.target(
      'max call, 5 assets, tolerance 0.001',
      describeRun(five),
      '6 s and 1 GB',
      five.seconds <= 6 && five.megabytes <= 1024,
    );

    const tight = await medianRun(maxCall(5, 0.0003), 3);
    for (const [tolerance, run] of [
      [0.0003, tight],
      [0.0001, await medianRun(maxCall(5, 0.0001), 1)],
    ] as const) {
      const busy = (50 * run.cpuSeconds) / run.seconds;
      const figure = `${busy.toFixed(0)}% of ${run.seconds.toFixed(1)} s`;
      report.target(`two cores busy on it at tolerance ${tolerance}`, figure, '85%', busy >= 85);
    }

    const payoff = { type: 'custom', payoff: 'max(max(S) - 100, 0)', maturity: 3, exercise: 'bermudan', dates: 9 };
    const custom = await medianRun({ ...maxCall(5, 0.0003), contract: payoff }, 3);
    const slower = custom.seconds / tight.seconds;
    const ratios = `${slower.toFixed(2)} times the time, ${(custom.width / tight.width).toFixed(2)} times the width`;
    report.target('the same as a custom payoff', ratios, 'twice the time', slower <= 2);

    const [price, greeks] = [
      await medianRun(maxCall(50, 0.001), 3),
      await medianRun({ ...maxCall(50, 0.001), greeks: true }, 3),
    ];
    const cost = greeks.seconds / price.seconds;
    report.target('50 assets with Greeks', `${cost.toFixed(1)} times the price alone`, '5 times', cost <= 5);
  },
} satisfies Benchmark;
