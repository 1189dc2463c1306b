// Real processes on loopback, started by the tests' own support, and the CPU that they use.
import { readdirSync, readFileSync } from 'node:fs';
import type { Cluster } from '../../client/cluster/connect.js';
import type { Redis } from '../../cluster/redis.js';

export interface Process {
  readonly child: { readonly pid: number };
  readonly stdout: string;
  kill(signal: string): Promise<unknown>;
}

/** What is used here of test/support/cluster.js. */
export interface Processes {
  readonly client: Cluster;
  readonly folder: string;
  readonly redis: { readonly client: Redis };
  coordinator(): Promise<Process>;
  worker(...flags: string[]): Promise<Process>;
  server(args: string[]): Promise<Process>;
  stop(): Promise<void>;
}

export async function withCluster<T>(work: (cluster: Processes, coordinator: Process) => Promise<T>): Promise<T> {
  const { TestCluster } = await import(new URL('../../../test/support/cluster.js', import.meta.url).href);
  const cluster: Processes = await TestCluster.start();
  try {
    return await work(cluster, await cluster.coordinator());
  } finally {
    await cluster.stop();
  }
}

/** The CPU seconds of a process's threads, from Linux's scheduler. Asking the process itself would add to them. */
export function cpuOf({ child: { pid } }: Process): number {
  const nanoseconds = (thread: string): number =>
    parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'));
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + nanoseconds(thread), 0) / 1e9;
}

export async function cpuOfRedis({ redis }: Processes): Promise<number> {
  const figures = (await redis.client.info('cpu')).matchAll(/^used_cpu_(?:sys|user):(\S+)/gm);
  return [...figures].reduce((sum, [, seconds]) => sum + Number(seconds), 0);
}

/** Submits a study, waits for it and reads its results, which must all be there. */
export async function priceOn({ client }: Processes, study: object): Promise<string> {
  const id = await client.submit(study);
  const failed = (await client.wait(id)).scenarios.find(({ status }) => status !== 'done');
  if (failed) throw new Error(failed.error);
  return id;
}
