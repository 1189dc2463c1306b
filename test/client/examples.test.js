import { Ajv } from 'ajv';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { readStudy } from '../../dist/client/read-study.js';
import { methodOf } from '../../dist/shared/methods/index.js';
import { validateStudy } from '../../dist/shared/study/study.js';
import { parseStudyText } from '../../dist/shared/study/text.js';
import { PUT, ROOT } from '../support/local-command.js';

const FOLDER = join(ROOT, 'examples');
const files = readdirSync(FOLDER, { recursive: true });
const studies = files.filter((name) => /\.(ya?ml|json)$/.test(name));
const textOf = (name) => readFileSync(join(FOLDER, name), 'utf8');

const schema = JSON.parse(readFileSync(join(ROOT, 'dist/generated/study.schema.json'), 'utf8'));
const fitsSchema = new Ajv({ allowUnionTypes: true, code: { optimize: false } }).compile(schema);

test.each(studies)('%s is valid, for the validator and for editors', async (name) => {
  const study = await readStudy(join(FOLDER, name), (notice) => expect.fail(notice));
  const { problem, method } = study.scenario(0);
  expect(methodOf(method).describeWork(problem, method)).not.toMatch(/NaN|undefined/);
  expect(validateStudy(study.document).labels).toEqual(study.labels);
  for (const document of [parseStudyText(textOf(name)).document, study.document]) {
    expect(fitsSchema(document) || fitsSchema.errors).toBe(true);
  }
});

test('every table among the examples is read by one of them', () => {
  const tables = files.filter((name) => /\.(csv|xlsx)$/.test(name)).map((name) => basename(name));
  const all = studies.map(textOf).join();
  expect(tables.length).toBeGreaterThan(0);
  expect(tables.filter((name) => !all.includes(name))).toEqual([]);
});

test.each([
  { model: { ...PUT.model, volatilty: 0.2 } },
  { model: { ...PUT.model, volatility: -0.2 } },
  { model: { ...PUT.model, spot: '20%' } },
  { contract: { ...PUT.contract, maturity: 'soon' } },
  { method: { type: 'ssap', bins: 3 } },
  { sweep: { 'model.rate': 0.1 } },
  { contract: undefined },
])('the JSON Schema marks %j', (change) => {
  expect(fitsSchema(JSON.parse(JSON.stringify({ ...PUT, ...change })))).toBe(false);
});
