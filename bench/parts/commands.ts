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
    const busy = (50 * tight.cpuSeconds) / tight.seconds;
    report.target(
      'two cores busy on it at tolerance 0.0003',
      `${busy.toFixed(0)}% of ${tight.seconds.toFixed(1)} s`,
      '85%',
      busy >= 85,
    );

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
