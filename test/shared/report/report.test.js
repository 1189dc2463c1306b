import { parse } from 'csv-parse/sync';
import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { formatResult } from '../../../dist/client/terminal.js';
import { unpriced } from '../../../dist/shared/pricing/result.js';
import { csvPieces } from '../../../dist/shared/report/csv.js';
import { renderPlots, renderReport } from '../../../dist/shared/report/html.js';
import { jsonPieces } from '../../../dist/shared/report/json.js';
import { oneSided, resultOf, scenarioAt } from '../../support/results.js';

const VOLATILITIES = [0.1, 0.2, 0.3];
const estimate = (value) => ({ value, stdError: 0.0012 });
const greeksOf = (names) => ({
  delta: [estimate(-0.25), estimate(0.5)],
  vega: [estimate(11), estimate(12)],
  rho: estimate(-7),
  names,
});
const csvOf = (scenarios) => parse(csvPieces({ scenarios }).join(''), { columns: true, bom: true });

async function figuresOf(scenarios) {
  const html = await renderPlots({ scenarios });
  expect(html).not.toMatch(/NaN|undefined|Infinity|\u26a0/);
  const figures = parseHTML(html).document.querySelectorAll('figure');
  return Object.fromEntries([...figures].map((figure) => [figure.querySelector('h3').textContent, figure]));
}

describe('plots', () => {
  test('one point shows its methods side by side, exercise by date and any boundary', async () => {
    const figures = await figuresOf([scenarioAt({}, 26), scenarioAt({}, 25, oneSided(25))]);
    expect(Object.keys(figures)).toEqual(['Methods side by side', 'Exercise by date', 'Exercise boundary']);
    expect(figures['Methods side by side'].querySelectorAll('[aria-label=rule] line')).toHaveLength(1);
  });

  test('a one-way sweep has a point and an interval for each priced scenario', async () => {
    const scenarios = VOLATILITIES.map((x) => scenarioAt({ 'model.volatility': x }, 100 * x));
    const failed = unpriced({ parameters: { 'model.volatility': 0.4 }, method: 'regression' }, 'failed', 'no');
    const figure = (await figuresOf([...scenarios, failed]))['Price by model.volatility'];
    const heights = [...figure.querySelectorAll('circle')].map((dot) => Number(dot.getAttribute('cy')));
    expect(heights).toHaveLength(3);
    expect(heights[0] - heights[1]).toBeGreaterThan(50);
    expect(heights[0] - heights[1]).toBeCloseTo(heights[1] - heights[2]);
    expect(figure.querySelectorAll('[aria-label=rule] line')).toHaveLength(3);
  });

  test('a two-way sweep is a heat map, with the first field rising upwards', async () => {
    const scenarios = VOLATILITIES.flatMap((x) => [0, 0.5].map((c) => scenarioAt({ vol: x, corr: c }, 100 * x - c)));
    const cells = (await figuresOf(scenarios))['Price by vol and corr'].querySelectorAll('[aria-label=cell] rect');
    const at = (cell, key) => Number(cell.getAttribute(key));
    const inReadingOrder = [...cells].sort((a, b) => at(a, 'y') - at(b, 'y') || at(a, 'x') - at(b, 'x'));
    expect(inReadingOrder.map((cell) => parseFloat(cell.textContent.split(': ')[1]))).toEqual([
      30, 29.5, 20, 19.5, 10, 9.5,
    ]);
  });

  test('a table of scenarios is drawn row by row, and nothing priced draws nothing', async () => {
    const rows = VOLATILITIES.map((x) => scenarioAt({ 'model.volatility': x, 'model.rate': x / 10 }, 5));
    expect(await figuresOf(rows)).toHaveProperty(['Price by scenario']);
    expect(await renderPlots({ scenarios: [unpriced(rows[0], 'pending')] })).toBe('');
  });

  test('a large sweep makes a report of bounded size', async () => {
    const scenarios = Array.from({ length: 10_000 }, (_, i) =>
      scenarioAt({ a: i % 100, b: Math.floor(i / 100) }, 1 + i / 1e3),
    );
    const html = await renderReport(resultOf(scenarios));
    expect(html.length).toBeLessThan(2e6);
    expect(html).toContain('The first 2000 of 10000 rows');
  });
});

describe('tables', () => {
  test('a direct value has a column of its own and no interval', async () => {
    const lines = (await formatResult(resultOf([scenarioAt({}, 26), scenarioAt({}, 25, oneSided(25))]))).split('\n');
    const cells = (line) => line.trim().split(/ {2,}/);
    expect(cells(lines[2])).toEqual([
      'method',
      'price',
      '95% interval',
      'lower bound',
      'upper bound',
      'european',
      'direct (no bound)',
    ]);
    expect(cells(lines[4])).toEqual([
      'regression',
      '26.0000',
      '[25.9880, 26.0140]',
      '25.9980 ± 0.0051',
      '26.0020 ± 0.0061',
      '23.400 ± 0.021',
      '–',
    ]);
    expect(cells(lines[5])).toEqual(['ssap', '25.0000', '–', '24.9980 ± 0.0051', '–', '22.500 ± 0.021', '25.0500']);
    expect(lines.join()).toMatch(/bounds nothing.*gives no interval/);
  });

  test('Greeks go by name, warnings by scenario, and an American price is explained', async () => {
    const diagnostics = { american: { dates: 64, correction: 0.00712, allowance: 0.01 } };
    const scenarios = [1, 2].map((seed) =>
      scenarioAt({ seed }, 4, {
        diagnostics,
        greeks: greeksOf(['トヨタ', 'Beta']),
        warnings: seed > 1 ? ['Wide.'] : [],
      }),
    );
    const text = await formatResult(resultOf(scenarios));
    expect(text).toMatch(
      /1 {2}トヨタ {2}-0.2500 ± 0.0012 {2}11.0000 ± 0.0012 {2}-7.0000 ± 0.0012\n +1 {2}Beta {5}0.5000/,
    );
    expect(text).toContain('warning: Wide. [seed = 2]');
    expect(text).toMatch(/grid of 64 dates.*continuous exercise \(0.0071\)/);
  });

  test('the CSV has a row for each scenario, with every digit and with negative numbers as numbers', () => {
    const [row, ...others] = csvOf([
      scenarioAt({ 'model.rate': -0.01, 'model.spot': [1, 2] }, 1 / 3, { greeks: greeksOf(['A', 'B']) }),
    ]);
    expect(others).toEqual([]);
    expect(row).toMatchObject({
      'model.rate': '-0.01',
      'model.spot': '[1,2]',
      price: String(1 / 3),
      lower_std_error: '0.0051',
      direct: '',
      delta_A: '-0.25',
      rho: '-7',
    });
  });
});

describe("users' text stays text", () => {
  const hostile = (text) =>
    resultOf(
      [text, `${text}2`].flatMap((value) => [
        scenarioAt({ [text]: value }, 5, { greeks: greeksOf([text, 'B']), warnings: [text] }),
        scenarioAt({ [text]: value }, 5, { ...oneSided(5), method: text }),
        unpriced({ parameters: { [text]: value }, method: 'x' }, 'failed', text),
      ]),
      text,
    );

  test('in HTML, which also asks for no other file', async () => {
    const text = '"\'></title></style></pre><img src=x onerror=alert(1)><script>alert(1)</script>';
    const grid = [1, 2].flatMap((a) => [text, 'b'].map((b) => scenarioAt({ [text]: b, a }, a)));
    for (const result of [hostile(text), resultOf(grid, text)]) {
      const { document } = parseHTML(await renderReport(result, { name: text }));
      expect(document.querySelectorAll('img, script, link, [onerror], [src], [href]')).toHaveLength(0);
      expect(document.querySelector('h1').textContent).toBe(text);
    }
  });

  test.each(['=1+1', '+1', '-2+3', '@SUM(A1)', ' =1', '\t=1', 'a;=1', 'a\n=1'])('in CSV: %j', (text) => {
    const rows = csvOf(hostile(text).scenarios);
    const cells = [...Object.keys(rows[0]), ...rows.flatMap(Object.values)].filter((cell) => !/^-[\d.]+$/.test(cell));
    expect(cells.filter((cell) => /(^|[;\n])\s*[=+@-]/.test(cell))).toEqual([]);
  });

  test('on a terminal, as a table or as JSON', async () => {
    const result = hostile('\x1b[2J\x9b\u202E\r\n\x07');
    const json = [...jsonPieces(result)].join('');
    expect(`${await formatResult(result)}${json}`.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202E]/u);
    expect(JSON.parse(json)).toEqual(result);
  });
});
