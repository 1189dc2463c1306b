// A cluster of real processes on loopback.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from '../../dist/client/cluster/connect.js';
import { Background, freePort, MAIN, ROOT, runCommand } from './processes.js';
import { startRedis } from './redis.js';

/** Short enough for quick tests. A lease that a busy machine lets lapse costs only repeated work. */
export const SHORT_LEASE = ['--lease', '1'];

/** A coordinator's flags under which every shard goes through the queue, where a rigged worker can strike it. */
export const SPLIT_ALL = ['--split-after', '0'];

export class TestCluster {
  processes = [];
  folder = mkdtempSync(join(tmpdir(), 'snellgrid-cluster-'));
  files = 0;

  /** Starts Redis alone. `env` goes to every process; `client` to `connect`. */
  static async start({ redis, env, client } = {}) {
    const cluster = new TestCluster();
    cluster.redis = await startRedis(redis);
    cluster.address = `127.0.0.1:${await freePort()}`;
    cluster.env = { SNELLGRID_REDIS: cluster.redis.url, SNELLGRID_COORDINATOR: cluster.address, ...env };
    cluster.client = connect(cluster.address, client);
    return cluster;
  }

  /** Starts `node ARGS` beside the test. */
  spawn(args, env) {
    const process_ = new Background(process.execPath, args, { env: { ...this.env, ...env } });
    this.processes.push(process_);
    return process_;
  }

  /** The process, once it has started, with the `grpc` and `http` addresses and `worker` name that it logged. */
  async server(args, env) {
    const server = this.spawn(args, env);
    const { grpc, http } = await server.logged('started');
    return Object.assign(server, { grpc, http });
  }

  coordinator(...flags) {
    return this.server([
      MAIN,
      'coordinator',
      '--listen',
      this.address,
      '--http',
      '127.0.0.1:0',
      '--backoff',
      '0.02',
      ...flags,
    ]);
  }

  worker(...flags) {
    return this.server([MAIN, 'worker', '--threads', '1', '--log-level', 'debug', ...flags]);
  }

  /** A worker with a fault, as rigged-worker.js describes. */
  rigged(rig) {
    return this.server([`${ROOT}test/support/rigged-worker.js`, JSON.stringify(rig)]);
  }

  /** Runs a command of the product to its end. */
  run(...args) {
    return runCommand(process.execPath, [MAIN, ...args], { env: this.env });
  }

  /** Writes a study to a new file. */
  file(study) {
    const path = join(this.folder, `study-${this.files++}.json`);
    writeFileSync(path, JSON.stringify(study));
    return path;
  }

  /** The stored requests, inputs and results of shards, and who holds them. */
  async shardKeys() {
    return (await this.redis.client.keys('snellgrid:*')).filter((key) => /:(input|result|held|holders)\b/.test(key));
  }

  async stop() {
    await Promise.all([this.client.close(), ...this.processes.map((process_) => process_.kill())]);
    await this.redis.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** A study of a few milliseconds a scenario, in several stages that pass inputs on. Its scenarios differ by seed. */
export function sweepOver(seeds, changes = {}) {
  return {
    model: { type: 'black-scholes', assets: 2, spot: 100, volatility: 0.2, dividend: 0.1, rate: 0.05 },
    contract: { type: 'call', underlying: 'max', strike: 100, maturity: 1, exercise: 'bermudan', dates: 3 },
    method: { type: 'ssap', paths: 4096, cells: 8, primalPaths: 4096 },
    sweep: { seed: seeds },
    ...changes,
  };
}

/** A metric's samples from a page of /metrics, summed over those whose labels contain `labels`. */
export async function metric(address, name, labels = '') {
  const lines = (await (await fetch(`http://${address}/metrics`)).text()).split('\n');
  const samples = lines.filter((line) => new RegExp(`^snellgrid_${name}[{ ]`).test(line) && line.includes(labels));
  return samples.length > 0 ? samples.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0) : undefined;
}
