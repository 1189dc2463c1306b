import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, outputOf } from '../../support/local-command.js';
import { MAIN, ROOT } from '../../support/processes.js';

const snellgrid = (folder, ...args) => outputOf(process.execPath, [MAIN, ...args], folder);

test('check tells a sheet as a calendar in plain words', async () => {
  const output = await snellgrid(ROOT, 'check', 'examples/reverse-convertible.yaml');
  expect(output).toMatch(/2027-01-18 +barrier +on 303 dates up to 2027-11-16: if worst <= barrier, hit becomes 1/);
  expect(output).toMatch(
    /2027-05-16 +barrier +as above\n +coupon +the holder is paid nominal \* coupon.*\n +call +the issuer may pay nominal and end/,
  );
});

test('run shows the cash flows in the terminal, the CSV and the report', async () => {
  const events = [
    { name: 'coupon', dates: [0.5, 1], pay: 2 },
    { name: 'autocall', dates: 0.5, when: 'S[1] >= 100', redeem: 100 },
    { name: 'redemption', dates: 1, redeem: 100 },
  ];
  // The drift of the logarithm is 0, so half the paths end early.
  const model = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0, dividend: -0.02 };
  const folder = folderWith({ 'note.json': { model, contract: { type: 'term-sheet', events } } });
  const output = await snellgrid(folder, 'run', 'note.json', '--out', 'out');
  expect(output).toMatch(/expected life[^]* 0\.7[45]\n/);
  expect(output).toMatch(/0\.5 +coupon +100\.00% +2\.0+\n +0\.5 +autocall +(49|50)\.\d\d%/);

  const [headings, cells] = readFileSync(join(folder, 'out/result.csv'), 'utf8')
    .split('\n')
    .map((line) => line.split(','));
  const cell = (heading) => Number(cells[headings.indexOf(heading)]);
  expect(cell('autocall_at_0.5_probability')).toBeCloseTo(0.5, 1);
  expect(cell('expected_life')).toBeCloseTo(1 - cell('autocall_at_0.5_probability') / 2, 9);
  expect(readFileSync(join(folder, 'out/report.html'), 'utf8')).toMatch(/How and when it ends[^]*<svg[^]*Cash flows/);
});
