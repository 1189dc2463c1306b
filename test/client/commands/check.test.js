import { expect, test } from 'vitest';
import { marketTables } from '../../../dist/client/commands/market-tables.js';
import { formatTable } from '../../../dist/client/terminal.js';
import { folderWith, PUT, snellgrid } from '../../support/local-command.js';

/** Without rules and padding, so that a test can give whole lines. */
const plain = (text) =>
  text
    .replace(/^─.*\n/gm, '')
    .replace(/ +/g, ' ')
    .replace(/^ /gm, '');

async function shown(model) {
  const { code, stdout, stderr } = await snellgrid(folderWith({ 's.json': { ...PUT, model } }), 'check', 's.json');
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return plain(stdout);
}

const curve = (first, second) => ({ times: ['6M', '1Y'], values: [first, second] });
const process = { meanReversion: 4.5, volatility: 0.5, marketCorrelation: 0.3 };

test.each([
  [
    'curves, shared and of one asset',
    { ...PUT.model, names: ['A', 'B'], dividend: ['1%', curve('2%', '3%')], rate: curve(0.04, 0.05), maxStep: '3M' },
    [
      'asset spot volatility dividend\nA 36 0.2 0.01\nB 36 0.2 see below',
      'dividend of asset B\ntimes (years) values\n0.5 0.02\n1 0.03',
      'rate\ntimes (years) values\n0.5 0.04\n1 0.05',
      'correlation 0',
      'maxStep 0.25',
    ],
  ],
  [
    'jumps and a correlation matrix',
    {
      ...PUT.model,
      type: 'merton',
      jumpIntensity: [1, 2],
      jumpMean: -0.1,
      jumpVolatility: '15%',
      correlation: [
        [1, 0.3],
        [0.3, 1],
      ],
    },
    [
      'asset jumpIntensity\n1 1\n2 2',
      'jumpMean -0.1',
      'jumpVolatility 0.15',
      'correlation\nasset 1 2\n1 1 0.3\n2 0.3 1',
    ],
  ],
  [
    "Heston's fields",
    {
      type: 'heston',
      spot: 36,
      rate: 0,
      variance: 0.04,
      longVariance: 0.09,
      meanReversion: 2,
      volOfVariance: 0.3,
      spotVarianceCorrelation: -0.7,
    },
    ['variance 0.04', 'longVariance 0.09', 'meanReversion 2', 'volOfVariance 0.3', 'spotVarianceCorrelation -0.7'],
  ],
  [
    'processes',
    {
      ...PUT.model,
      type: 'stochastic-vol-rates',
      marketCorrelation: 0.1,
      volatilityProcess: { ...process, mean: [0.2, 0.3] },
      rateProcess: { ...process, mean: '6%' },
    },
    ['asset volatilityProcess.mean\n1 0.2\n2 0.3', 'rateProcess.mean 0.06', 'volatilityProcess.meanReversion 4.5'],
  ],
  [
    'a diffusion matrix',
    {
      type: 'bachelier',
      spot: 36,
      rate: 0,
      diffusion: [
        [5, 1, 2],
        [0, 4, 3],
      ],
    },
    ['diffusion\nasset 1 2 3\n1 5 1 2\n2 0 4 3'],
  ],
])('check shows %s', async (_, model, parts) => {
  const text = await shown(model);
  for (const part of parts) expect(text).toContain(`\n${part}\n`);
});

test('fields that no model has yet are shown by their shape', async () => {
  const fields = {
    payments: [
      { time: 0.5, amount: 2 },
      { time: 1, amount: 3 },
    ],
    surface: {
      times: [1, 2],
      strikes: [90, 100, 110],
      quotes: [
        [0.3, 0.2, 0.1],
        [0.4, 0.3, 0.2],
      ],
    },
  };
  const text = plain((await Promise.all(marketTables(fields, ['A', 'B']).map(formatTable))).join('\n'));
  for (const part of ['payments[1].amount 3', 'surface.strikes 90, 100, 110', '2 0.4, 0.3, 0.2']) {
    expect(text).toContain(part);
  }
});
