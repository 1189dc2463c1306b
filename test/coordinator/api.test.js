import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { csvPieces } from '../../dist/shared/report/csv.js';
import { expectLocalBits } from '../support/cluster-test.js';
import { sweepOver, TestCluster } from '../support/cluster.js';
import { priceAll } from '../support/pricing.js';
import { MAIN, ROOT, runCommand } from '../support/processes.js';
import { need } from '../support/tools.js';

const TOKEN = 'token-for-this-test';
const STUDY = sweepOver([1, 2], { name: 'über' });

let cluster, site, description;
beforeAll(async () => {
  cluster = await TestCluster.start({ env: { SNELLGRID_TOKEN: TOKEN }, client: { token: TOKEN } });
  site = `http://${(await cluster.coordinator()).http}`;
  description = await (await send('GET', '/openapi.json')).json();
});
afterAll(() => cluster.stop());

function send(method, path, { body, headers } = {}) {
  return fetch(`${site}/api/v1${path}`, { method, body, headers: { authorization: `Bearer ${TOKEN}`, ...headers } });
}

/** Gives an answer's code and body, once they are seen to be as the description says. */
async function call(method, path, options) {
  const response = await send(method, path, options);
  const route = path.replace(/\?.*/, '').replace(/^\/studies\/\w+/, '/studies/{id}');
  const { responses } = description.paths[route][method.toLowerCase()];
  const [type] = response.headers.get('content-type').split(';');
  const { schema } = responses[response.ok ? response.status : 'default'].content[type];
  const body = await (type === 'text/csv' ? response.text() : response.json());
  const ajv = new Ajv({ strict: false });
  expect(ajv.validate({ ...schema, components: description.components }, body), ajv.errorsText()).toBe(true);
  return { code: response.status, body };
}

test('the description is valid OpenAPI', async () => {
  expect(await new Validator().validate(structuredClone(description))).toEqual({ valid: true });
});

test('a study is submitted, steered, read as JSON and CSV, and deleted', async () => {
  const { code, body: status } = await call('POST', '/studies?priority=3', { body: JSON.stringify(STUDY) });
  expect([code, status]).toMatchObject([201, { state: 'running', priority: 3, name: 'über' }]);
  expect(Object.keys(status).sort()).toEqual(description.components.schemas.Status.required.toSorted());
  const at = `/studies/${status.id}`;
  expect(await call('GET', `${at}/results.json?wait=0.01`)).toMatchObject({
    code: 202,
    body: { scenarios: [{ status: 'pending' }, {}] },
  });
  for (const [action, state] of Object.entries({
    pause: 'paused',
    resume: 'running',
    cancel: 'cancelled',
    rerun: 'running',
  }))
    expect((await call('POST', `${at}/${action}`)).body.state).toBe(state);

  const [json] = await Promise.all([call('GET', `${at}/results.json?wait=600`), cluster.worker()]);
  expect(json).toEqual({ code: 200, body: await cluster.client.results(status.id) });
  await expectLocalBits(json.body, STUDY);
  expect(await call('GET', `${at}/results.csv`)).toEqual({ code: 200, body: csvPieces(json.body).join('') });
  expect((await call('GET', '/studies?limit=1')).body.studies).toEqual([(await call('GET', at)).body]);
  await call('DELETE', at);
  expect((await call('GET', at)).code).toBe(404);
});

test('what is wrong with a request is said in JSON', async () => {
  const cases = [
    [['POST', '/studies', { body: 'tolerence: 1' }], 400, /line 1.*tolerance/],
    [['POST', '/studies'], 400, /the body is empty/],
    [['POST', '/studies?priority=high', { body: '{}' }], 400, /priority must be a whole number from -10 to 10/],
    [['GET', '/studies?wiat=1'], 400, /no parameter "wiat"; it takes offset and limit/],
    [['GET', '/studies', { headers: { authorization: 'Bearer wrong' } }], 401, /token is missing or wrong/],
    [['POST', '/studies/0/cancel', { headers: { origin: 'http://127.0.0.1:1' } }], 403, /other sites/],
    [['POST', '/studies/0/rerun'], 404, /there is no study "0"/],
  ];
  for (const [request, code, words] of cases)
    expect(await call(...request)).toMatchObject({ code, body: { error: { message: expect.stringMatching(words) } } });
  expect((await send('GET', '/studies/0/cancel')).headers.get('allow')).toBe('POST');
  expect((await (await send('GET', '/nothing')).json()).error.message).toContain('openapi.json');
});

test("the manual's Python recipes give a local run's prices", async () => {
  const manual = readFileSync(`${ROOT}docs/api.md`, 'utf8');
  const [study, ...recipes] = [...manual.matchAll(/```python\n(.*?)```/gs)].map(([, code]) => code);
  const bin = join(cluster.folder, 'bin');
  mkdirSync(bin);
  writeFileSync(join(bin, 'snellgrid'), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, { mode: 0o755 });
  const env = { ...cluster.env, PATH: `${bin}${delimiter}${process.env.PATH}`, no_proxy: '127.0.0.1' };
  expect(recipes).toHaveLength(2);
  let local;
  for (const recipe of recipes) {
    expect(recipe.trim().split('\n').length).toBeLessThanOrEqual(10);
    const program = `${study}${recipe.replace('http://127.0.0.1:7451', site)}print(json.dumps([study, table]))`;
    const { stdout, stderr } = await runCommand(need('python3'), ['-c', program], { env, cwd: cluster.folder });
    expect(stdout, stderr).not.toBe('');
    const [priced, table] = JSON.parse(stdout.trim().split('\n').at(-1));
    local ??= await priceAll(priced);
    expect(table.map((row) => [row['model.volatility'], row.price].map(Number))).toEqual(
      local.map(({ parameters, price }) => [parameters['model.volatility'], price]),
    );
  }
});
