import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { resultFromMessage, resultToMessage } from '../../../dist/shared/pricing/result-wire.js';
import { csvPieces } from '../../../dist/shared/report/csv.js';
import { figuresOf } from '../../../dist/shared/report/plots.js';
import { parseSavedResult } from '../../../dist/shared/report/saved.js';
import { summarize } from '../../../dist/shared/report/summary.js';
import { proto } from '../../../dist/shared/shards/messages.js';
import { resultOf, scenarioAt } from '../../support/results.js';

const sure = (value) => ({ value, stdError: 0 });
const matrix = (rows) => rows.map((row) => row.map((value) => (value === null ? null : sure(value))));
const scenario = scenarioAt({}, 5, {
  greeks: {
    delta: [1, 2, 3].map(sure),
    names: ['A', 'B', '<C>'],
    gamma: matrix([
      [4, 7, null],
      [7, 5, null],
      [null, null, 6],
    ]),
    theta: sure(-8),
    correlation: matrix([
      [0, 9, null],
      [9, 0, null],
      [null, null, 0],
    ]),
    parameters: { jumpMean: [10, 11, 12].map(sure), marketCorrelation: [sure(13)] },
  },
  diagnostics: {
    exerciseRegion: {
      axes: [{ name: 'price', low: 20, high: 60 }],
      maps: [{ time: 0.5, side: 'issuer', rows: ['.099'] }],
    },
  },
  decision: {
    side: 'holder',
    verdict: 'too-close',
    exercise: sure(5),
    hold: sure(5),
    next: { side: 'issuer', verdict: 'exercise', exercise: sure(5), hold: sure(6) },
  },
  solved: { field: 'contract.strike', value: 99, interval: [98, 100] },
});

test('the tables hold every Greek once, the solved value and the decision', () => {
  const [prices, ...others] = summarize([scenario]).tables;
  const cells = ({ columns, rows }) =>
    [columns.map(({ heading }) => heading), ...rows].map((row) =>
      row.map((cell) => cell.replace(/\.0+\b/g, '')).join('|'),
    );
  expect(cells(prices).join('\n')).toMatch(/solved contract.strike\|its 95% interval.*\nregression\|99\|\[98, 100\]/);
  expect(others.map(cells)).toEqual([
    ['asset|delta|gamma|theta', 'A|1|4|-8', 'B|2|5|', '<C>|3|6|'],
    ['pair|gamma|correlation', 'A, B|7|9'],
    ['parameter|asset|change', 'jumpMean|A|10', 'jumpMean|B|11', 'jumpMean|<C>|12', 'marketCorrelation|all|13'],
    ['who|should|value if exercised|value if held', 'holder|too close to call|5|5', 'issuer|call|5|6'],
  ]);
});

test('the CSV has a column for each', () => {
  const [row] = parse(csvPieces({ scenarios: [scenario] }).join(''), { columns: true });
  expect(row).toMatchObject({ gamma_A_B: '7', gamma_B_B: '5', correlation_A_B: '9', theta: '-8', jumpMean_B: '11' });
  expect(row).toMatchObject({
    marketCorrelation: '13',
    solved_low: '98',
    decision: 'too-close',
    next_decision_hold: '6',
  });
  expect(Object.keys(row).filter((heading) => /vega|gamma_B_A|correlation_A_A/.test(heading))).toEqual([]);
});

test('the report draws the region, bars by asset and maps by pair', () => {
  const figures = new Map(figuresOf([scenario]).map(({ title, body }) => [title, body.markup]));
  const bars = ['delta', 'gamma', 'jumpMean'].map((name) => `${name} by asset`);
  expect([...figures.keys()].slice(-6)).toEqual(['Call region', ...bars, 'gamma by pair', 'correlation by pair']);
  expect(figures.get('gamma by pair')).toContain('B, A: 7');
  expect([...figures.values()].join()).not.toMatch(/<C>|NaN/);
});

test('messages and saved results keep them exactly', () => {
  const bytes = proto.ScenarioResult.encode(resultToMessage(scenario)).finish();
  expect(JSON.stringify(resultFromMessage(proto.ScenarioResult.decode(bytes)))).toBe(JSON.stringify(scenario));
  expect(parseSavedResult(JSON.stringify(resultOf([scenario])), 'result.json').scenarios).toEqual([scenario]);
});
