import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { distances, sideBySide } from '../../dist/bench/reproduce/compare.js';
import { readTable, tableNames } from '../../dist/bench/reproduce/tables.js';

test.each(tableNames())('%s is a valid sweep with a row of figures for each scenario', async (name) => {
  const { study, paper } = await readTable(name);
  expect(paper.rows).toHaveLength(study.labels.length);
});

test("sets our figures beside the paper's, and says how far apart they are", () => {
  const paper = {
    columns: [{ heading: 'low', ours: 'lower' }, { heading: 'PDE' }],
    rows: [
      ['4.0 (0.1)', '4.20'],
      ['6.0 (0.1)', 'none'],
    ],
  };
  const results = [4.1, 5.7].map((value, i) => ({
    parameters: { 'model.assets': i + 1 },
    lower: { value, stdError: 0.05 },
  }));
  expect(sideBySide(paper, results)).toEqual([
    'assets  |        low    our lower  |   PDE',
    '     1  |  4.0 (0.1)  4.10 (0.05)  |  4.20',
    '     2  |  6.0 (0.1)  5.70 (0.05)  |  none',
  ]);
  expect(distances(paper, results)).toEqual(['our lower less low: -2.00% over all rows, -0.300 at most']);
});

test('lists the tables when asked for one that it does not have', () => {
  const main = fileURLToPath(new URL('../../dist/bench/reproduce/main.js', import.meta.url));
  const { status, stderr } = spawnSync(process.execPath, [main, 'rogers-13'], { encoding: 'utf8' });
  expect(status).toBe(2);
  expect(stderr).toMatch(/barraquand-1, .*rogers-9, rogers-10/);
});
