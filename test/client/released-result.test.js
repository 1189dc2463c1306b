// The fixture is a result file as release 0.1.0 wrote it, with a sweep, Greeks and American exercise.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatEstimate } from '../../dist/shared/report/digits.js';
import { folderWith, outputOf } from '../support/local-command.js';
import { MAIN, ROOT } from '../support/processes.js';

const released = JSON.parse(readFileSync(join(ROOT, 'test/client/fixtures/result-0.1.0.json'), 'utf8'));
const snellgrid = (folder, ...args) => outputOf(process.execPath, [MAIN, ...args], folder);

test("a released result's report shows all of it", async () => {
  const folder = folderWith({ 'result.json': released });
  await snellgrid(folder, 'report', 'result.json');
  const report = readFileSync(join(folder, 'report.html'), 'utf8');
  for (const { lower, upper, european, greeks } of released.scenarios) {
    for (const estimate of [lower, upper, european, ...greeks.delta, ...greeks.vega, greeks.rho]) {
      expect(report).toContain(formatEstimate(estimate));
    }
  }
});

test("a released result's study runs again, to the same prices within their intervals", async () => {
  const { scenarios } = JSON.parse(
    await snellgrid(folderWith({ 'result.json': released }), 'run', 'result.json', '--json'),
  );
  released.scenarios.forEach((then, i) => {
    expect(scenarios[i].parameters).toEqual(then.parameters);
    expect(Object.keys(scenarios[i].greeks)).toEqual(Object.keys(then.greeks));
    expect(Math.abs(scenarios[i].price - then.price)).toBeLessThan(then.interval[1] - then.interval[0]);
  });
});
