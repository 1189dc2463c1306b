import { sum } from '../../shared/numerics/elementary.js';
import type { Benchmark, Report } from '../benchmark.js';
import { inSeconds, playBack, type Players } from '../cluster/play-back.js';
import { recordShards } from '../cluster/recording.js';
import { describe, HEAVY, MANY_PATHS, sweepOf, TIGHT, type MaxCall } from '../cluster/sweeps.js';

const SIXTY_FOUR_CORES: Players = { program: 'simulated-workers', workers: 8, threads: 8 };

async function single(contract: MaxCall, report: Report): Promise<void> {
  const study = sweepOf(contract, 1, 1);
  const recording = await recordShards(study);
  const alone = sum([...recording.values()].map(({ seconds }) => seconds));
  const { seconds, cpu } = await playBack(recording, study, SIXTY_FOUR_CORES);
  report.note(
    `one of ${describe(contract)}`,
    `${recording.size} shards; on 1 and 64 cores ${inSeconds([alone, seconds])}`,
  );
  report.target('  times as fast', (alone / seconds).toFixed(1), '30', alone / seconds >= 30);
  report.note('  CPU: coordinator, Redis, simulated workers', inSeconds(cpu));
}

export default {
  title: 'one heavy scenario, played back on 64 simulated cores',
  async run(report) {
    for (const contract of [TIGHT, HEAVY, MANY_PATHS]) await single(contract, report);
  },
} satisfies Benchmark;
