import { expect, test } from 'vitest';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { PUT } from '../../support/local-command.js';
import { refusalOf } from '../../support/pricing.js';

const swept = (sweep, rest = {}) => ({ ...PUT, ...rest, sweep });
const pointsOf = (...study) => validateStudy(swept(...study)).labels.map(({ parameters }) => Object.values(parameters));
const range = (length, make) => Array.from({ length }, (_, i) => make(i));

test('lists are combined, the first slowest, and labelled in plain numbers', () => {
  expect(
    pointsOf(
      { 'Model.Rate': ['1%', 0.02], 'contract.maturity': ['6M', '2028-01-01'] },
      { valuationDate: '2027-01-01' },
    ),
  ).toEqual([
    [0.01, 0.5],
    [0.01, 1],
    [0.02, 0.5],
    [0.02, 1],
  ]);
});

test.each([
  ['model.volatility', { from: 0.1, to: 0.3, step: 0.1 }, [0.1, 0.2, 0.3]],
  ['model.rate', { from: '2%', to: 0, step: '-100bp' }, [0.02, 0.01, 0]],
  ['contract.maturity', { from: '4M', to: 1, step: '4M' }, [4 / 12, 8 / 12, 1]],
  ['contract.maturity', { from: '1W', to: '20D', step: '1W' }, [7 / 365, 14 / 365]],
])('%s over %j', (field, span, values) => {
  expect(pointsOf({ [field]: span }).flat()).toEqual(values);
});

test('a table has one scenario a row, and its names label them', () => {
  const rows = [
    { name: 'calm', 'model.volatility': '10%', 'contract.strike': 38 },
    { 'contract.strike': 42, name: 'wild', 'model.volatility': 0.5 },
  ];
  const study = validateStudy(swept(rows, { name: 'stress' }));
  expect(study.name).toBe('stress');
  expect(study.axes).toEqual([
    {
      fields: Object.keys(rows[0]),
      rows: [
        ['calm', 0.1, 38],
        ['wild', 0.5, 42],
      ],
    },
  ]);
  expect(study.scenario(1).problem.spec).toMatchObject({ model: { volatility: 0.5 }, contract: { strike: 42 } });
});

test('an option is set on every method of a list', () => {
  const study = validateStudy(swept({ 'method.primalPaths': [100, 200] }, { method: ['regression', 'ssap'] }));
  expect(range(4, (i) => study.scenario(i).method)).toMatchObject([
    { type: 'regression', primalPaths: 100 },
    { type: 'ssap', primalPaths: 100 },
    { type: 'regression', primalPaths: 200 },
    { type: 'ssap', primalPaths: 200 },
  ]);
});

test.each([
  [{ 'model.volatility': ['350%', 0.2], 'contract.maturity': { from: '1M', to: '2M', step: '1M' } }],
  [
    [
      { 'model.type': 'bachelier', 'model.volatility': 8 },
      { 'model.type': 'Black-Scholes', 'model.volatility': '8%' },
    ],
  ],
  [
    {
      model: [{ ...PUT.model, volatility: '30%' }],
      'model.rate': ['1%', '2%'],
      method: ['SSAP', { primalPaths: '64' }],
    },
  ],
])('the document of %j gives the same study again', (sweep) => {
  const study = validateStudy(swept(sweep));
  const again = validateStudy(JSON.parse(JSON.stringify(study.document)));
  expect(again.document).toEqual(study.document);
  expect(again.labels).toEqual(study.labels);
  study.labels.forEach((_, i) => expect(again.scenario(i).problem.spec).toEqual(study.scenario(i).problem.spec));
});

test.each([
  [
    { 'model.volatility': [0.1, 20, -1] },
    /^sweep.model.volatility\[1\]: .*per cent.*\nsweep.model.volatility\[2\]: .*at least 0$/,
  ],
  [{ 'model.volatilty': [0.1, 0.2] }, /^sweep.model.volatilty: is not a known key; did you mean "volatility"\?$/],
  [{ 'contract.firstExercise': [0.5], 'contract.maturity': [1, 0.25] }, /after the last date/],
  [{ 'model.rate': [] }, /must be a list of values/],
  [{ 'model.rate': { from: 0, to: 1, step: -1 } }, /never leads from 0 to 1/],
  [{ 'model.rate': { from: 1, to: '5%', step: '1%' } }, /mixes per cent/],
  [{ 'model.rate': { from: 0, to: 1, setp: 1 } }, /did you mean "step"/],
  [{ 'model.spot[1]': [1] }, /write the field as a list/],
  [{ 'model.rate': [0], model: [PUT.model] }, /would undo model.rate/],
  [{ valuationDate: ['2027-01-01'] }, /cannot be swept/],
  [{ '__proto__.x': [1] }, /not a known key/],
  [[{ seed: 1 }, { tolerance: 0.1 }], /sweep\[1\]: must give the same fields/],
  [[{ 'model.rate': 0 }, { 'model.rate': 5 }], /sweep\[1\].model.rate: .*per cent/],
  [{ seed: { from: 0, to: 1e12, step: 1 } }, /more than 100000 scenarios/],
  [{ seed: range(400, (i) => i), 'model.spot': range(400, (i) => i + 1) }, /more than 100000 scenarios/],
])('bad sweep %#', (sweep, message) => {
  expect(refusalOf(swept(sweep))).toMatch(message);
});

test('ten thousand scenarios are accepted, unless each is slow to check', () => {
  const sweep = { seed: { from: 1, to: 10_000, step: 1 } };
  expect(validateStudy(swept(sweep)).labels).toHaveLength(10_000);
  const correlation = range(300, (i) => range(300, (j) => 0.5 ** Math.abs(i - j)));
  expect(refusalOf(swept(sweep, { model: { ...PUT.model, correlation } }))).toMatch(
    /split it into studies of up to \d+/,
  );
});
