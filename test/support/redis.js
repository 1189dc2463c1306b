// A real Redis for each test: `redis-server` from the PATH, else a container, else one that is installed for it.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { Background, freePort, until } from './processes.js';

const works = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;

const INSTALLERS = {
  'apt-get':
    'apt-get -o DPkg::Lock::Timeout=120 update -qq; apt-get -o DPkg::Lock::Timeout=120 install -y -qq redis-server',
  dnf: 'dnf install -y redis',
  apk: 'apk add redis',
  brew: 'brew install redis',
};

function install() {
  const manager = Object.keys(INSTALLERS).find((name) => works(name, '--version'));
  const advice = 'These tests need Redis: put redis-server on the PATH, or start Docker.';
  if (!manager) throw new Error(advice);
  console.error(`Found neither redis-server nor Docker, so installing Redis with ${manager}.`);
  const [command, ...args] = [
    ...(manager === 'brew' || process.getuid() === 0 ? [] : ['sudo', '-n']),
    'sh',
    '-c',
    INSTALLERS[manager],
  ];
  try {
    execFileSync(command, args, {
      stdio: ['ignore', 2, 2],
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    });
  } catch (cause) {
    // A test beside this one may have installed it meanwhile.
    if (!works('redis-server', '--version')) throw new Error(advice, { cause });
  }
}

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
  if (works('redis-server', '--version')) return launchProcess;
  if (works('docker', 'info')) return launchContainer;
  install();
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
