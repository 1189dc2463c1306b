import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { get } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { connect } from '../../dist/client/cluster/connect.js';
import { checkBinding } from '../../dist/cluster/access.js';
import { parseAddress } from '../../dist/cluster/address.js';
import { expectLocalBits } from '../support/cluster-test.js';
import { sweepOver, TestCluster } from '../support/cluster.js';
import { freePort, MAIN, ROOT, runCommand } from '../support/processes.js';

const [TOKEN, PASSWORD] = ['token-for-this-test', 'p@ss/for:this-test'];

test('listening beyond loopback needs a token, or to be asked for outright', () => {
  const check = (address, access) => () => checkBinding(parseAddress(address), access);
  for (const address of ['0.0.0.0:1', '[::]:1', '127.0.0.1.invalid:1']) {
    expect(check(address, {})).toThrow('--allow-unauthenticated');
    expect(check(address, { token: TOKEN })).not.toThrow();
    expect(check(address, { allowUnauthenticated: true })).not.toThrow();
  }
  for (const address of ['127.0.0.1:1', '[::1]:1', 'localhost:1', ':1', '1']) expect(check(address, {})).not.toThrow();
});

describe('with a token, TLS, and a Redis that wants a password and TLS', () => {
  const folder = mkdtempSync(join(tmpdir(), 'snellgrid-tls-'));
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  let cluster, coordinator, worker, ca, address, redisUrl;

  beforeAll(async () => {
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    await runCommand('openssl', [...request.split(' '), '-out', cert, '-keyout', key]);
    ca = readFileSync(cert, 'utf8');
    const port = await freePort();
    const tls = ['--tls-port', `${port}`, '--tls-cert-file', cert, '--tls-key-file', key, '--tls-auth-clients', 'no'];
    redisUrl = (password) => `rediss://:${encodeURIComponent(password)}@127.0.0.1:${port}/2`;
    cluster = await TestCluster.start({
      redis: {
        args: [...tls, '--requirepass', PASSWORD],
        ports: [port],
        folders: [folder],
        client: { password: PASSWORD },
      },
      env: {
        SNELLGRID_REDIS: redisUrl(PASSWORD),
        SNELLGRID_REDIS_CA: cert,
        SNELLGRID_TOKEN: TOKEN,
        SNELLGRID_TLS_CA: cert,
      },
    });
    const secure = ['--tls-cert', cert, '--tls-key', key];
    [coordinator, worker] = await Promise.all([
      cluster.coordinator(...secure),
      cluster.worker(...secure, '--http', '127.0.0.1:0', '--listen', '127.0.0.1:0'),
    ]);
    ({ address } = cluster);
  });
  afterAll(async () => {
    await cluster.stop();
    rmSync(folder, { recursive: true });
  });

  const statusOf = (server, path, token) =>
    new Promise((resolve, reject) => {
      const headers = token ? { authorization: `Bearer ${token}` } : {};
      get(`https://${server.http}${path}`, { ca, headers }, (response) => resolve(response.resume().statusCode)).on(
        'error',
        reject,
      );
    });

  test('a study is priced', async () => {
    const { stdout, stderr } = await cluster.run('submit', cluster.file(sweepOver([1])), '--wait', '--json');
    expect(stderr).toMatch(/^study \w+\n$/);
    await expectLocalBits(JSON.parse(stdout), sweepOver([1]));
  });

  test('gRPC turns away a wrong token, a client without TLS, and one that does not trust the certificate', async () => {
    const tried = (options, call = (client) => client.list()) => {
      const client = connect(options.address ?? address, options);
      return call(client).finally(() => client.close());
    };
    await expect(tried({ tls: { ca }, token: TOKEN })).resolves.toBeInstanceOf(Array);
    await expect(tried({ tls: { ca } })).rejects.toMatchObject({ code: 'unauthenticated' });
    await expect(tried({ tls: { ca }, token: 'wrong' }, (client) => client.wait('x'))).rejects.toMatchObject({
      code: 'unauthenticated',
    });
    await expect(tried({ token: TOKEN })).rejects.toThrow('does not use TLS');
    await expect(tried({ tls: true, token: TOKEN })).rejects.toThrow('certificate');
    const unlisted = address.replace('127.0.0.1', 'localhost');
    await expect(tried({ tls: { ca }, token: TOKEN, address: unlisted })).rejects.toMatchObject({
      code: 'unavailable',
    });
  });

  test('health needs no token; reflection and the shard service do', async () => {
    const curl = (...args) =>
      runCommand(`${ROOT}node_modules/.bin/buf`, ['curl', '--protocol', 'grpc', '--cacert', cert, ...args]);
    const reflect = ['--reflect-header', `authorization: Bearer ${TOKEN}`];
    expect((await curl(...reflect, `https://${address}/grpc.health.v1.Health/Check`)).stdout).toContain('"SERVING"');
    expect((await curl('--list-services', `https://${address}`)).stderr).toContain('not authenticated');
    expect((await curl(...reflect, `https://${worker.grpc}/snellgrid.v1.ShardService/RunShard`)).stderr).toContain(
      'token is missing',
    );
  });

  test('pages need the token; probes do not', async () => {
    for (const server of [coordinator, worker]) {
      const asked = [['/healthz'], ['/readyz'], ['/metrics'], ['/metrics', 'wrong'], ['/metrics', TOKEN]];
      expect(await Promise.all(asked.map((ask) => statusOf(server, ...ask)))).toEqual([200, 200, 401, 401, 200]);
    }
    expect([await statusOf(coordinator, '/'), await statusOf(coordinator, '/', TOKEN)]).toEqual([401, 200]);
  });

  test('a server refuses to start open to the network, or with a wrong password', async () => {
    // The port is taken, so nothing could be opened even if the check failed.
    const open = ['--http', coordinator.http.replace('127.0.0.1', '0.0.0.0')];
    const exposed = cluster.spawn([MAIN, 'worker', '--threads', '1', ...open], {
      SNELLGRID_TOKEN: '',
      SNELLGRID_ALLOW_UNAUTHENTICATED: 'false',
    });
    const mistaken = cluster.spawn([MAIN, 'worker', '--threads', '1', '--redis', redisUrl(`${PASSWORD}x`)]);
    expect(await Promise.all([exposed.exit, mistaken.exit])).toEqual([2, 2]);
    expect(exposed.lines.join()).toContain('would be open to anyone');
    expect(mistaken.lines.join()).toContain('Redis wants another password');
  });

  test('logs are JSON lines with ids, and hold no secret', () => {
    const lines = cluster.processes.flatMap((process_) => process_.lines);
    expect(lines.map((line) => JSON.parse(line))).toContainEqual(
      expect.objectContaining({ study: expect.any(String), shard: expect.any(String) }),
    );
    expect(lines.join()).not.toContain('this-test');
  });
});
