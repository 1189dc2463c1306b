import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { freshCluster } from '../support/cluster-test.js';
import { sweepOver } from '../support/cluster.js';
import { Background, freePort, ROOT, runCommand } from '../support/processes.js';
import { need } from '../support/tools.js';

need('prometheus');

const TOKEN = 'token-for-this-test';
const read = (file) => readFileSync(`${ROOT}deploy/${file}`, 'utf8');
const { rules } = parse(read('prometheus/alerts.yml')).groups[0];

test('every alert has a promtool test, and passes it', async () => {
  expect(await runCommand('promtool', ['test', 'rules', `${ROOT}deploy/prometheus/alerts.test.yml`])).toMatchObject({
    code: 0,
  });
  for (const { alert } of rules) expect(read('prometheus/alerts.test.yml')).toContain(`alertname: ${alert}\n`);
});

/** The shipped configuration, with fixed targets in place of Docker's DNS and with quicker scrapes. */
function configuration(folder, targets) {
  const config = parse(read('prometheus/prometheus.yml'));
  const credentials_file = join(folder, 'token');
  writeFileSync(credentials_file, TOKEN);
  const scrape_configs = config.scrape_configs.map(({ dns_sd_configs: [{ names }], authorization, ...job }) => ({
    ...job,
    authorization: { ...authorization, credentials_file },
    static_configs: [{ targets: [targets[names[0]]] }],
  }));
  const file = join(folder, 'prometheus.yml');
  const rule_files = config.rule_files.map((name) => `${ROOT}deploy/prometheus/${name}`);
  writeFileSync(file, stringify({ global: { scrape_interval: '1s' }, rule_files, scrape_configs }));
  return file;
}

test("a real Prometheus scrapes a cluster, and answers all of the dashboard's queries", async () => {
  const cluster = await freshCluster({ env: { SNELLGRID_TOKEN: TOKEN }, client: { token: TOKEN } });
  const [coordinator, worker] = await Promise.all([cluster.coordinator(), cluster.worker('--http', '127.0.0.1:0')]);
  const address = `127.0.0.1:${await freePort()}`;
  const config = configuration(cluster.folder, { coordinator: coordinator.http, worker: worker.http });
  const prometheus = new Background('prometheus', [
    `--config.file=${config}`,
    `--storage.tsdb.path=${cluster.folder}/data`,
    `--web.listen-address=${address}`,
  ]);
  cluster.processes.push(prometheus);
  async function values(query) {
    const response = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`).catch(
      () => undefined,
    );
    expect(response?.status, query).not.toBe(400);
    return response?.ok ? (await response.json()).data.result.map(({ value }) => Number(value[1])) : [];
  }
  const answered = (query) =>
    prometheus
      .until(async () => (await values(query)).some(Number.isFinite))
      .catch((cause) => Promise.reject(new Error(query, { cause })));

  const price = async (study) => cluster.client.wait(await cluster.client.submit(study));
  await price(sweepOver([1], { name: 'a-name-of-mine' }));
  await answered('sum(snellgrid_shard_duration_seconds_count) > 0 and count(up == 1) == 2');
  const { run } = await price(
    sweepOver([2], { method: [{ type: 'irregular-grid', points: 200, primalPaths: 256 }, 'ssap'] }),
  );
  await answered(`sum(snellgrid_shards_total) > ${run.shards}`);
  await answered('snellgrid_linear_programs_total > 0 and snellgrid_paths_total > 8192');
  await answered('snellgrid_studies{state="done"} == 2');

  const { panels } = JSON.parse(read('grafana/dashboards/snellgrid.json'));
  for (const { expr } of panels.flatMap(({ targets }) => targets))
    await answered(expr.replaceAll('$__rate_interval', '5m'));
  for (const [selector] of rules.flatMap(({ expr }) => [...expr.matchAll(/snellgrid_\w+(\{.*?\})?/g)]))
    await answered(selector);

  for (const { http } of [coordinator, worker]) {
    const page = await (
      await fetch(`http://${http}/metrics`, { headers: { authorization: `Bearer ${TOKEN}` } })
    ).text();
    expect(page).not.toContain('a-name-of-mine');
    writeFileSync(join(cluster.folder, 'page'), page);
    expect(await runCommand('sh', ['-c', 'promtool check metrics < page'], { cwd: cluster.folder })).toEqual({
      code: 0,
      stdout: '',
      stderr: '',
    });
  }
});
