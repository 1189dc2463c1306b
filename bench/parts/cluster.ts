import { fileURLToPath } from 'node:url';
import type { Cluster } from '../../client/cluster/connect.js';
import { price } from '../../client/price.js';
import type { Redis } from '../../cluster/redis.js';
import { tabulate } from '../../shared/numerics/elementary.js';
import { timed, type Benchmark, type Report } from '../benchmark.js';

/** What is used here of test/support/cluster.js, which starts the real processes. */
interface Processes {
  readonly client: Cluster;
  readonly redis: { readonly client: Redis };
  coordinator(): Promise<{ readonly http: string }>;
  worker(...flags: string[]): Promise<unknown>;
  server(args: string[]): Promise<unknown>;
  stop(): Promise<void>;
}

interface Timing {
  readonly seconds: number;
  readonly shards: number;
}

const SIMULATED_WORKERS = 200;

function sweep(firstSeed: number, scenarios: number, changes: object): object {
  return {
    model: { type: 'black-scholes', assets: 5, spot: 100, volatility: 0.2, dividend: 0.1, rate: 0.05 },
    contract: { type: 'call', underlying: 'max', strike: 100, maturity: 3, exercise: 'bermudan', dates: 9 },
    ...changes,
    sweep: { seed: tabulate(scenarios, (i) => firstSeed + i) },
  };
}

async function withCluster(work: (cluster: Processes, http: string) => Promise<void>): Promise<void> {
  const { TestCluster } = await import(new URL('../../../test/support/cluster.js', import.meta.url).href);
  const cluster: Processes = await TestCluster.start();
  try {
    await work(cluster, (await cluster.coordinator()).http);
  } finally {
    await cluster.stop();
  }
}

/** From submitting to holding the result. The study is deleted, so that it can be priced again. */
async function timeStudy({ client }: Processes, study: object): Promise<Timing> {
  const [{ scenarios, run }, seconds] = await timed(async () => client.wait(await client.submit(study)));
  const failed = scenarios.find(({ status }) => status !== 'done');
  if (failed) throw new Error(failed.error);
  for (const { id } of await client.list()) await client.delete(id);
  return { seconds, shards: run.shards };
}

/** The targets are for shards of the length that they are planned for. The quick sweep shows the cost of shorter ones. */
async function scaling(cluster: Processes, report: Report): Promise<void> {
  const studies = { tight: sweep(1, 4, { tolerance: 0.00012 }), quick: sweep(1, 32, { tolerance: 0.002 }) };
  const addWorker = async (): Promise<Timing[]> => {
    await cluster.worker('--log-level', 'info');
    await timeStudy(cluster, sweep(100, 8, {}));
    return [await timeStudy(cluster, studies.tight), await timeStudy(cluster, studies.quick)];
  };
  const [ones, twos] = [await addWorker(), await addWorker()];
  for (const [i, [name, study]] of Object.entries(studies).entries()) {
    const [one, two] = [ones[i].seconds, twos[i].seconds];
    const [, local] = await timed(() => price(study, { threads: 2 }));
    const [, alone] = await timed(() => price(study, { threads: 1 }));
    const times = [one, two, alone, local].map((time) => `${time.toFixed(1)} s`).join(', ');
    report.note(
      `${name} sweep: 1 and 2 workers, 1 and 2 threads`,
      `${times}; ${(one / ones[i].shards).toFixed(2)} s a shard`,
    );
    report.note('  two local threads against one', `${(alone / local).toFixed(2)} times as fast`);
    const show: Report['target'] = name === 'tight' ? report.target : report.note;
    show('  two one-thread workers against one', `${(one / two).toFixed(2)} times as fast`, '1.8', one / two >= 1.8);
    show(
      '  the cluster against the local run',
      `${(two / local).toFixed(2)} times as long`,
      '1.15',
      two / local <= 1.15,
    );
  }
}

/** The CPU seconds that the coordinator and Redis have used. */
async function cpuOf({ redis }: Processes, http: string): Promise<number[]> {
  const [page, info] = await Promise.all([(await fetch(`http://${http}/metrics`)).text(), redis.client.info('cpu')]);
  const figure = (text: string, name: string): number => Number(new RegExp(`^${name}[ :](\\S+)`, 'm').exec(text)?.[1]);
  return [figure(page, 'process_cpu_seconds_total'), figure(info, 'used_cpu_sys') + figure(info, 'used_cpu_user')];
}

async function throughput(cluster: Processes, http: string, report: Report): Promise<void> {
  const workers = fileURLToPath(new URL('../cluster/simulated-workers.js', import.meta.url));
  await cluster.server([workers, `${SIMULATED_WORKERS}`]);
  const method = { type: 'ssap', paths: 10_000, primalPaths: 2e9 };
  await timeStudy(cluster, sweep(1000, 10, { method }));
  const before = await cpuOf(cluster, http);
  const { seconds, shards } = await timeStudy(cluster, sweep(1, 60, { method }));
  const costs = (await cpuOf(cluster, http)).map((cpu, i) => `${((1000 * (cpu - before[i])) / shards).toFixed(2)} ms`);
  const rate = shards / seconds;
  report.target(
    `${shards} trivial shards, ${SIMULATED_WORKERS} simulated workers`,
    `${rate.toFixed(0)} a second`,
    '1000',
    rate >= 1000,
  );
  report.note('CPU a shard: coordinator, Redis', costs.join(', '));
}

export default {
  title: 'scaling over workers, and the most that one coordinator can feed',
  async run(report) {
    await withCluster((cluster) => scaling(cluster, report));
    await withCluster((cluster, http) => throughput(cluster, http, report));
  },
} satisfies Benchmark;
