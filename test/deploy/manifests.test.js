// No container is run here. The Dockerfile's steps are carried out in folders, and what they leave is started with
// the commands and environments of the compose file and of the Kubernetes manifests, moved to loopback.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { connect } from '../../dist/client/cluster/connect.js';
import { VERSION } from '../../dist/generated/version.js';
import { expectLocalBits } from '../support/cluster-test.js';
import { sweepOver } from '../support/cluster.js';
import { Background, freePort, ROOT, runCommand, until } from '../support/processes.js';
import { startRedis } from '../support/redis.js';
import { need } from '../support/tools.js';

need('docker-compose');
need('kubectl');

const SECRETS = { token: 'token-for-this-test', 'redis-password': 'password-for-this-test' };
const folder = mkdtempSync(join(tmpdir(), 'snellgrid-image-'));

async function output(command, args, options) {
  const { code, stdout, stderr } = await runCommand(command, args, options);
  expect(code, stderr).toBe(0);
  return stdout;
}

function copy(from, sources, to, filter) {
  for (const source of sources) {
    const path = join(from, source);
    cpSync(path, statSync(path).isFile() ? join(to, basename(path)) : to, {
      recursive: true,
      verbatimSymlinks: true,
      filter,
    });
  }
}

/** Follows the Dockerfile. Each stage's WORKDIR is a folder; the last stage is the image. */
async function buildImage() {
  const ignored = readFileSync(`${ROOT}.dockerignore`, 'utf8').split('\n').filter(Boolean);
  const inContext = (path) => !ignored.includes(relative(ROOT, path));
  const stages = {};
  let stage;
  for (const [, instruction, rest] of readFileSync(`${ROOT}deploy/Dockerfile`, 'utf8').matchAll(/^([A-Z]+) (.*)$/gm)) {
    const words = rest.split(' ');
    if (instruction === 'FROM') {
      stage = stages[words[2] ?? 'image'] = { cwd: join(folder, words[2] ?? 'image'), env: {} };
      mkdirSync(stage.cwd);
    } else if (instruction === 'RUN') {
      await output('sh', ['-c', rest], { cwd: stage.cwd, env: { ...stage.env, npm_config_prefer_offline: 'true' } });
    } else if (instruction === 'COPY') {
      const from = stages[/^--from=(\w+)/.exec(rest)?.[1]];
      const to = join(stage.cwd, words.pop());
      if (from)
        copy(
          from.cwd,
          words.slice(1).map((path) => relative(from.WORKDIR, path)),
          to,
        );
      else copy(ROOT, words, to, inContext);
    } else if (instruction === 'ENV') Object.assign(stage.env, Object.fromEntries([rest.split('=')]));
    else if (stage) stage[instruction] = rest;
  }
  rmSync(stages.build.cwd, { recursive: true });
  return stage;
}

let image;
beforeAll(async () => void (image = await buildImage()), 600_000);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Starts Redis, a coordinator and a worker, each given as `{args, env}`, with a study that is waiting. */
async function deploy({ redis: store, ...roles }) {
  const redis = await startRedis({ args: store.args.slice(1), client: { password: store.env.REDISCLI_AUTH } });
  onTestFinished(() => redis.stop());
  expect(await redis.client.config('GET', 'maxmemory-policy')).toEqual(['maxmemory-policy', 'noeviction']);
  expect(store.args.join(' ')).toContain('--appendonly yes');

  async function start(role) {
    const ports = { 7450: await freePort(), 7451: await freePort() };
    const move = (text) =>
      text
        .replace('redis://redis:6379', redis.url)
        .replace(/(?:0\.0\.0\.0|127\.0\.0\.1):(745\d)/, (_, port) => `127.0.0.1:${ports[port]}`);
    const env = Object.fromEntries(
      Object.entries({ ...image.env, ...roles[role].env }).map(([name, value]) => [name, move(value)]),
    );
    const [command, ...args] = [...JSON.parse(image.ENTRYPOINT), ...roles[role].args.map(move)];
    const server = new Background(command, args, { cwd: image.cwd, env });
    onTestFinished(() => server.kill());
    return Object.assign(server, { move, started: await server.logged('started') });
  }
  const coordinator = await start('coordinator');
  const client = connect(coordinator.started.grpc, { token: SECRETS.token });
  onTestFinished(() => client.close());
  const id = await client.submit(sweepOver([1]));
  async function finish(probe) {
    const worker = await start('worker');
    await expectLocalBits(await client.wait(id), sweepOver([1]));
    for (const [role, server] of Object.entries({ worker, coordinator })) {
      await probe(role, server.move);
      expect(await server.kill('SIGTERM')).toBe(0);
    }
  }
  return { redis, finish };
}

test('the image is not root, and holds no development tools', () => {
  expect(image.USER).toMatch(/^[1-9]\d*:/);
  expect(() => statSync(join(image.cwd, 'node_modules/typescript'))).toThrow();
});

test('the compose file is valid, and its services price a study', async () => {
  const env = { SNELLGRID_TOKEN: SECRETS.token, REDIS_PASSWORD: SECRETS['redis-password'], GRAFANA_PASSWORD: 'unused' };
  const { services } = parse(await output('docker-compose', ['config'], { cwd: ROOT, env }));
  expect(services.worker.ports).toBeUndefined();
  for (const { ports = [] } of Object.values(services))
    for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:/);
  for (const {
    dns_sd_configs: [{ names, port }],
  } of parse(readFileSync(`${ROOT}deploy/prometheus/prometheus.yml`, 'utf8')).scrape_configs) {
    expect(services[names[0]].environment.SNELLGRID_HTTP).toBe(`0.0.0.0:${port}`);
  }
  const roles = ['redis', 'coordinator', 'worker'].map((name) => [
    name,
    { args: services[name].command, env: services[name].environment },
  ]);
  const { finish } = await deploy(Object.fromEntries(roles));
  await finish((role, move) =>
    output(services[role].healthcheck.test[1], services[role].healthcheck.test.slice(2).map(move)),
  );
});

async function render(overlay) {
  const objects = parseAllDocuments(await output('kubectl', ['kustomize', `${ROOT}deploy/kubernetes/${overlay}`])).map(
    (document) => document.toJS(),
  );
  for (const object of objects) {
    const { apiVersion, kind } = object;
    const library = apiVersion.startsWith('keda') ? '@kubernetes-models/keda' : 'kubernetes-models';
    new (await import(/* @vite-ignore */ `${library}/${apiVersion}/${kind}`))[kind](object).validate();
  }
  return (kind, name) => objects.find((object) => object.kind === kind && object.metadata.name === name).spec;
}

test('the Kubernetes manifests are valid, their containers price a study, and KEDA watches a key that fills', async () => {
  const [base, spec] = await Promise.all([render('base'), render('autoscaled')]);
  expect([base('Deployment', 'worker').replicas, spec('Deployment', 'worker').replicas]).toEqual([2, undefined]);
  const podOf = (name) => spec(name === 'redis' ? 'StatefulSet' : 'Deployment', name).template;
  const roles = ['redis', 'coordinator', 'worker'].map((name) => {
    const [{ args, env: variables }] = podOf(name).spec.containers;
    const env = Object.fromEntries(
      variables.map(({ name, value, valueFrom }) => [name, value ?? SECRETS[valueFrom.secretKeyRef.key]]),
    );
    return [name, { args: args.map((arg) => arg.replace(/\$\((\w+)\)/, (_, name) => env[name])), env }];
  });
  for (const name of ['coordinator', 'worker']) {
    expect(podOf(name).metadata.labels).toMatchObject(spec('PodDisruptionBudget', name).selector.matchLabels);
    expect(podOf(name).spec.containers[0].image).toBe(`snellgrid:${VERSION}`);
  }
  const {
    terminationGracePeriodSeconds: grace,
    containers: [{ args }],
  } = podOf('worker').spec;
  expect(grace).toBeGreaterThanOrEqual(Number(args[args.indexOf('--drain') + 1]) + 5);

  const { redis, finish } = await deploy(Object.fromEntries(roles));
  await until(async () => (await redis.client.llen(spec('ScaledObject', 'worker').triggers[0].metadata.listName)) > 0);
  await finish(async (role, move) => {
    const [{ livenessProbe, readinessProbe, ports }] = podOf(role).spec.containers;
    for (const { httpGet } of [livenessProbe, readinessProbe]) {
      const { containerPort } = ports.find(({ name }) => name === httpGet.port);
      expect((await fetch(move(`http://127.0.0.1:${containerPort}${httpGet.path}`))).status).toBe(200);
    }
  });
});
