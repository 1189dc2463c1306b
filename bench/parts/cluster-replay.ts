import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import { sum } from '../../shared/numerics/elementary.js';
import { timed, type Benchmark, type Report } from '../benchmark.js';
import { cpuOf, cpuOfRedis, withCluster } from '../cluster/processes.js';
import { recordShards, recordWholes } from '../cluster/recording.js';
import { describe, HEAVY, MEDIUM, SMALL, sweepOf, TIGHT, type MaxCall } from '../cluster/sweeps.js';

/** A program of bench/cluster that plays a recording back, and its workers. */
interface Players {
  readonly program: string;
  readonly workers: number;
  readonly threads: number;
}

const THOUSAND_CORES: Players = { program: 'simulated-batches', workers: 25, threads: 40 };
const SIXTY_FOUR_CORES: Players = { program: 'simulated-workers', workers: 8, threads: 8 };

interface Playback {
  /** From the study's being stored to its end, by Redis's clock. */
  readonly seconds: number;
  readonly submitSeconds: number;
  /** The recorded seconds that were played, where the program prints them. */
  readonly played: number;
  /** Of the coordinator, Redis and the simulated workers, over `seconds`. */
  readonly cpu: readonly number[];
}

function playBack(recording: unknown, study: object, { program, workers, threads }: Players): Promise<Playback> {
  return withCluster(async (cluster, coordinator) => {
    const file = join(cluster.folder, 'recording');
    writeFileSync(file, serialize(recording));
    const simulated = await cluster.server([
      fileURLToPath(new URL(`../cluster/${program}.js`, import.meta.url)),
      file,
      `${workers}`,
      `${threads}`,
    ]);
    const read = async (): Promise<number[]> => [cpuOf(coordinator), await cpuOfRedis(cluster), cpuOf(simulated)];
    const [id, submitSeconds] = await timed(() => cluster.client.submit(study));
    const before = await read();
    let status;
    while ((status = await cluster.client.status(id)).state === 'running') await sleep(500);
    if (status.state !== 'done') throw new Error(`the study is ${status.state}. ${status.notice}`);
    const cpu = (await read()).map((seconds, i) => seconds - before[i]);
    await simulated.kill('SIGTERM');
    return { seconds: status.seconds, submitSeconds, played: Number(simulated.stdout), cpu };
  });
}

const inSeconds = (figures: readonly number[]): string => figures.map((x) => `${x.toFixed(1)} s`).join(', ');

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

async function single(contract: MaxCall, report: Report): Promise<void> {
  const study = sweepOf(contract, 1, 1);
  const recording = await recordShards(study);
  const alone = sum([...recording.values()].map(({ seconds }) => seconds));
  const { seconds, cpu } = await playBack(recording, study, SIXTY_FOUR_CORES);
  report.note(
    `one of ${describe(contract)}`,
    `${recording.size} shards; on 1 and 64 cores ${inSeconds([alone, seconds])}`,
  );
  const show: Report['target'] = contract === HEAVY ? report.target : report.note;
  show('  times as fast', (alone / seconds).toFixed(1), '30', alone / seconds >= 30);
  report.note('  CPU: coordinator, Redis, simulated workers', inSeconds(cpu));
}

export default {
  title: 'recorded shards played back by simulated workers, through a real coordinator and Redis',
  async run(report) {
    const only = process.env.ONLY ?? '0123';
    for (const contract of [SMALL, MEDIUM].filter((_, i) => only.includes(`${i}`))) await sweep(contract, report);
    for (const contract of [TIGHT, HEAVY].filter((_, i) => only.includes(`${i + 2}`))) await single(contract, report);
  },
} satisfies Benchmark;
