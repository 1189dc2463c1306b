// Plays recorded shards back on simulated workers, through a real coordinator and Redis.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import { timed } from '../benchmark.js';
import { cpuOf, cpuOfRedis, withCluster } from './processes.js';

/** A program of this folder that plays a recording back, and its workers. */
export interface Players {
  readonly program: string;
  readonly workers: number;
  readonly threads: number;
}

interface Playback {
  /** From the study's being stored to its end, by Redis's clock. */
  readonly seconds: number;
  readonly submitSeconds: number;
  /** The recorded seconds that were played, where the program prints them. */
  readonly played: number;
  /** Of the coordinator, Redis and the simulated workers, over `seconds`. */
  readonly cpu: readonly number[];
}

export function playBack(recording: unknown, study: object, { program, workers, threads }: Players): Promise<Playback> {
  return withCluster(async (cluster, coordinator) => {
    const file = join(cluster.folder, 'recording');
    writeFileSync(file, serialize(recording));
    const simulated = await cluster.server([
      fileURLToPath(new URL(`${program}.js`, import.meta.url)),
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

export const inSeconds = (figures: readonly number[]): string => figures.map((x) => `${x.toFixed(1)} s`).join(', ');
