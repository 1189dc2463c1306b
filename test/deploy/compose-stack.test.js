import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../dist/client/cluster/connect.js';
import { expectLocalBits } from '../support/cluster-test.js';
import { sweepOver } from '../support/cluster.js';
import { freePort, ROOT, until } from '../support/processes.js';

const SECRET = 'secret-for-this-test';

test('the compose stack prices a study, and is watched', { timeout: 1_200_000 }, async ({ skip }) => {
  if (!process.env.SNELLGRID_TEST_DOCKER) {
    const reason = 'The compose stack was not run: it needs Docker and minutes. Set SNELLGRID_TEST_DOCKER=1 to run it.';
    console.warn(reason);
    skip(reason);
  }
  const { DockerComposeEnvironment } = await import('testcontainers');
  const env = { SNELLGRID_TOKEN: SECRET, REDIS_PASSWORD: SECRET, GRAFANA_PASSWORD: SECRET };
  for (const name of ['GRPC', 'DASHBOARD', 'PROMETHEUS', 'GRAFANA']) env[`${name}_PORT`] = `${await freePort()}`;
  const stack = await new DockerComposeEnvironment(ROOT, 'docker-compose.yml')
    .withEnvironment(env)
    .withClientOptions({ commandOptions: ['--scale', 'worker=2'] })
    .withBuild()
    .up();
  onTestFinished(() => stack.down({ removeVolumes: true }));

  const client = connect(`127.0.0.1:${env.GRPC_PORT}`, { token: SECRET });
  onTestFinished(() => client.close());
  await until(() => client.list().catch(() => false));
  await expectLocalBits(await client.wait(await client.submit(sweepOver([1, 2]))), sweepOver([1, 2]));

  const get = (url, headers) =>
    fetch(url, { headers })
      .then((response) => response.json())
      .catch(() => ({}));
  await until(
    async () =>
      (await get(`http://127.0.0.1:${env.PROMETHEUS_PORT}/api/v1/query?query=sum(up)`)).data?.result[0]?.value[1] ===
      '3',
  );
  const login = { authorization: `Basic ${btoa(`admin:${SECRET}`)}` };
  const { panels } = await until(
    async () => (await get(`http://127.0.0.1:${env.GRAFANA_PORT}/api/dashboards/uid/snellgrid`, login)).dashboard,
  );
  expect(panels).not.toEqual([]);
});
