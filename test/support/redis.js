// A real Redis for each test: `redis-server` from the PATH, else a container, else one that is installed for it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { Background, freePort, until } from './processes.js';
import { need, onPath } from './tools.js';

/** Each of these starts a server and gives the function that kills it. */
async function launchProcess(args) {
  const server = new Background('redis-server', [...args, '--bind', '127.0.0.1']);
  await server.until(() => server.stdout.includes('Ready to accept connections'));
  return () => server.kill();
}

async function launchContainer(args, ports, folders) {
  const { GenericContainer, Wait } = await import('testcontainers');
  const container = await new GenericContainer('redis:7.4-alpine')
    .withUser(`${process.getuid?.() ?? 0}`)
    .withBindMounts(folders.map((folder) => ({ source: folder, target: folder })))
    .withExposedPorts(...ports.map((port) => ({ container: port, host: port })))
    .withCommand(['redis-server', ...args])
    .withWaitStrategy(Wait.forLogMessage('Ready to accept connections'))
    .start();
  return () => container.stop({ timeout: 0 });
}

function chooseLauncher() {
  if (!onPath('redis-server') && spawnSync('docker', ['info'], { stdio: 'ignore' }).status === 0)
    return launchContainer;
  need('redis-server');
  return launchProcess;
}

/**
 * Starts a Redis with its append-only file on. `args` are further arguments, `ports` and `folders` those that they
 * name, and `client` the options that they call for. `kill` is a crash, after which `start` brings the data back.
 */
export async function startRedis({ args = [], ports = [], folders = [], client: clientOptions } = {}) {
  const [launcher, port, folder] = [
    chooseLauncher(),
    await freePort(),
    mkdtempSync(join(tmpdir(), 'snellgrid-redis-')),
  ];
  const own = ['--port', `${port}`, '--dir', folder, '--appendonly', 'yes', '--save', ''];
  const launch = () => launcher([...own, ...args], [port, ...ports], [folder, ...folders]);
  let end = await launch();
  const client = new Redis({
    host: '127.0.0.1',
    port,
    protocol: 2,
    maxRetriesPerRequest: null,
    retryStrategy: () => 50,
    ...clientOptions,
  });
  client.on('error', () => undefined);
  return {
    url: `redis://127.0.0.1:${port}`,
    client,
    async kill() {
      await end?.();
      end = undefined;
    },
    async start() {
      end = await launch();
      await until(() => client.status === 'ready');
    },
    async stop() {
      client.disconnect();
      await this.kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
