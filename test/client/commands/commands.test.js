import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, PUT, ROOT, snellgrid } from '../../support/local-command.js';
import { resultOf, scenarioAt } from '../../support/results.js';

test.each([
  ['run typo.yaml', /^typo.yaml:2:\d: model.\\u001b\[2Jx: is not a known key/m],
  ['run missing.yaml', /^missing.yaml: does not exist/],
  ['run .', /is a folder/],
  ['run huge.yaml', /huge.yaml: is larger than the limit of 64 MiB/],
  ['check twice.yaml', /^twice.yaml:2:1: seed: is given twice/],
  ['check a.csv', /is a table, not a study/],
  ['run put.json --threads 1.5', /whole number from 1/],
  ['run put.json --jsno', /Did you mean --json/],
  ['run put.json --out a.csv', /--out "a.csv" is a file/],
  ['run', /missing required argument/],
  ['rnu put.json', /Did you mean.* run/],
  ['run later.json', /is a result without its study/],
  ['report put.json', /is not a result/],
  ['report later.json', /from a later release/],
  ['report edited.json', /edited.json: scenarios\[0\].price: is "<b>", but must be a number/],
  ['init put.yaml', /exists already/],
])('snellgrid %s is bad input', async (command, message) => {
  const folder = folderWith({
    'put.json': PUT,
    'put.yaml': PUT,
    'typo.yaml': 'model:\n  "\\e[2Jx": 1\n  type: black-scholes',
    'twice.yaml': 'seed: 1\nseed: 2',
    'huge.yaml': '',
    'a.csv': 'spot\n1',
    'later.json': { ...resultOf([]), formatVersion: 2 },
    'edited.json': resultOf([scenarioAt({}, 1, { price: '<b>' })]),
  });
  truncateSync(join(folder, 'huge.yaml'), 2 ** 26 + 1);
  const { code, stdout, stderr } = await snellgrid(folder, ...command.split(' '));
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('every command has help with an example', async () => {
  const { stdout } = await snellgrid(ROOT, '--help');
  const commands = [.../^Commands:\n([^]*?)\n\n/m.exec(stdout)[1].matchAll(/^ {2}(?!help)(\w+)/gm)].map(
    ([, name]) => name,
  );
  expect(commands).toEqual(expect.arrayContaining(['run', 'check', 'init', 'report', 'schema']));
  for (const name of commands) {
    expect(await snellgrid(ROOT, name, '--help')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(`Example[^]*snellgrid ${name}`),
    });
  }
});

test('init writes a study that prices, with a sweep that works once uncommented', async () => {
  const folder = folderWith();
  expect((await snellgrid(folder, 'init')).code).toBe(0);
  expect(await snellgrid(folder, 'run', 'study.yaml')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('95% interval'),
  });
  const text = readFileSync(join(folder, 'study.yaml'), 'utf8');
  expect(JSON.parse(readFileSync(new URL(/\$schema=(.*)/.exec(text)[1]))).title).toBe('snellgrid study');
  const { stdout } = await snellgrid(
    folderWith({ 's.yaml': text.replace(/^# (sweep:| {2})/gm, '$1') }),
    'check',
    's.yaml',
  );
  expect(stdout).toMatch(/is valid: 9 scenarios[^]*Beta +95 +0.15 +0.02[^]*work expected[^]*0.25 +0.5 +regression +\S/);
});

test('check shows a repaired matrix, and with --json the resolved study', async () => {
  const model = {
    ...PUT.model,
    rate: '6%',
    correlation: [
      [1, 1, 0],
      [1, 1, 1],
      [0, 1, 1],
    ],
    repairCorrelation: true,
  };
  const folder = folderWith({ 's.json': { ...PUT, model } });
  expect((await snellgrid(folder, 'check', 's.json')).stdout).toMatch(
    /The correlation used[^]*1 +1.000000 +0.7606\d\d +0.1572\d\d/,
  );
  const { study, scenarios, repairedCorrelation } = JSON.parse(
    (await snellgrid(folder, 'check', 's.json', '--json')).stdout,
  );
  expect(study.model.rate).toBe(0.06);
  expect(scenarios).toMatchObject([{ method: 'regression', work: expect.any(String) }]);
  expect(repairedCorrelation[0][2]).toBeCloseTo(0.1573, 4);
});
