import type { Benchmark, Report } from '../benchmark.js';
import { inSeconds, playBack, type Players } from '../cluster/play-back.js';
import { recordWholes } from '../cluster/recording.js';
import { describe, MEDIUM, SMALL, sweepOf, type MaxCall } from '../cluster/sweeps.js';

const THOUSAND_CORES: Players = { program: 'simulated-batches', workers: 25, threads: 40 };

async function sweep(contract: MaxCall, report: Report): Promise<void> {
  const { workers, threads } = THOUSAND_CORES;
  const recording = await recordWholes(sweepOf(contract, 4, 4));
  const { seconds, submitSeconds, played, cpu } = await playBack(
    recording,
    sweepOf(contract, 400, 250),
    THOUSAND_CORES,
  );
  const busy = played / (workers * threads * seconds);
  report.note(`100,000 of ${describe(contract)}`, `${played.toFixed(0)} core-seconds in ${inSeconds([seconds])}`);
  report.target('  of 1,000 cores, busy', `${(100 * busy).toFixed(0)}%`, '80%', busy >= 0.8);
  report.note('  checking and storing it, beforehand', inSeconds([submitSeconds]));
  report.note('  CPU: coordinator, Redis, simulated workers', inSeconds(cpu));
}

export default {
  title: 'a sweep of 100,000 scenarios, played back on 1,000 simulated cores',
  async run(report) {
    for (const contract of [SMALL, MEDIUM]) await sweep(contract, report);
  },
} satisfies Benchmark;
