import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { readStudy } from '../../../dist/client/read-study.js';
import { folderWith, PUT, ROOT, snellgrid } from '../../support/local-command.js';

const TWO = { names: ['Alder', 'Birch'], spot: [100, 50] };
const SMILE = { type: 'local-volatility', volatility: undefined, spot: 100 };

/** The value that a table gives a field. */
async function read(field, content, model = {}, files = {}) {
  const notices = [];
  const study = { ...PUT, valuationDate: '2027-01-01', model: { ...PUT.model, [field]: 't.csv', ...model } };
  const folder = folderWith({ 's.json': study, 't.csv': content, ...files });
  const { document } = await readStudy(join(folder, 's.json'), (notice) => notices.push(notice));
  return { value: document.model[field], notices: notices.join('\n') };
}

const SAVED = Object.entries({
  clean: (text) => text,
  'semicolons and decimal commas': (text) => text.replaceAll(',', ';').replaceAll('.', ','),
  'UTF-16 with tabs': (text) => Buffer.from(`\uFEFF${text.replaceAll(',', '\t')}`, 'utf16le'),
  'a title and a note': (text) => `Closing marks,2027-01-01\n\n${text}\nSource: made up\n`,
  'a margin': (text) => text.replace(/^(?=.)/gm, ','),
});

const SURFACE = {
  times: [0.5, 1],
  strikes: [90, 100, 112.5],
  volatilities: [
    [0.25, 0.22, null],
    [0.24, 0.225, 0.21],
  ],
};
const { strikes, ...rest } = SURFACE;
const RELATIVE = { ...rest, moneyness: strikes.map((strike) => strike / 100) };

describe.each([
  [
    'zero rates',
    'rate',
    'Tenor,Zero rate (%)\n1Y,3.5\n6 months,3.25\n',
    {},
    { times: [0.5, 1], zeroRates: [0.0325, 0.035] },
  ],
  [
    'discount factors by date',
    'rate',
    'Tenor,Date,DF\n1Y,2028-01-01,0.97\n2Y,2028-12-31,0.93\n',
    {},
    { times: [1, 2], discountFactors: [0.97, 0.93] },
  ],
  [
    'a column for each asset',
    'volatility',
    'Expiry,Birch,Alder\n0.5,30%,20%\n1,,22%\n',
    TWO,
    [
      { times: [0.5, 1], implied: [0.2, 0.22] },
      { times: [0.5], implied: [0.3] },
    ],
  ],
  [
    'forwards in rows',
    'forwards',
    'Ticker,Days,Forward\nbirch,365,51.5\nAlder,73,100.25\n',
    TWO,
    [
      { times: [0.2], values: [100.25] },
      { times: [1], values: [51.5] },
    ],
  ],
  [
    'dividends',
    'discreteDividends',
    'Ticker,Ex-date,Pay date,Amount\nBirch,2027-03-15,2027-04-01,1.25\nAlder,2028-01-01,2028-02-01,2%\nCedar,2027-03-15,2027-04-01,9\n',
    TWO,
    [
      { asset: 'Alder', time: 1, share: 0.02 },
      { asset: 'Birch', time: 0.2, amount: 1.25 },
    ],
  ],
  ['a grid', 'surface', 'Expiry,90,100,112.5\n6M,25%,22%,n/a\n1Y,24%,22.5%,21%\n', SMILE, SURFACE],
  ['a grid on its side', 'surface', 'Vol (%),6M,1Y\n90,25,24\n100,22,22.5\n112.5,,21\n', SMILE, SURFACE],
  ['a grid by moneyness', 'surface', ',90%,ATM,112.5%\n0.5,0.25,0.22\n1,0.24,0.225,0.21\n', SMILE, RELATIVE],
  [
    'moneyness as a workbook saves it',
    'surface',
    'Tenor,0.9,1,1.125\n6M,0.25,0.22\n1Y,0.24,0.225,0.21\n',
    SMILE,
    RELATIVE,
  ],
  [
    'a surface in rows',
    'surface',
    'Asset,Expiry,Strike,Implied vol\nBirch,1Y,50,0.3\nAlder,1Y,112.5,0.21\nAlder,6M,90,0.25\nAlder,6M,100,0.22\nAlder,1Y,90,0.24\nAlder,1Y,100,0.225\nAlder,6M,112.5,\n',
    { ...SMILE, ...TWO },
    [SURFACE, { times: [1], strikes: [50], volatilities: [[0.3]] }],
  ],
])('%s', (_, field, text, model, expected) => {
  test.each(SAVED)('%s', async (_, save) => expect((await read(field, save(text), model)).value).toEqual(expected));
});

test.each([
  ['2027/3/15', '2027/10/20'],
  ['15.03.2027', '20.10.2027'],
  ['3/15/27', '10/20/27'],
  ['15/03/2027', '20/10/2027 00:00'],
  ['15-Mar-27', '20 October 2027'],
  ['"March 15, 2027"', '"Wed, Oct 20th 2027"'],
  ['46461', '46680'],
  ['20270315', '2027-10-20T00:00:00'],
])('dates may be spelt as %s and %s', async (...dates) => {
  const { value } = await read('discreteDividends', `ex-date,amount\n${dates.map((date) => `${date},1\n`).join('')}`);
  expect(value.map(({ time }) => time)).toEqual([0.2, 0.8]);
});

test('a date with two meanings follows the others', async () => {
  const { value } = await read('discreteDividends', 'ex-date,amount\n01/02/2027,1\n15/03/2027,1\n');
  expect(value[0].time).toBe(31 / 365);
});

test('a list names a sheet for each asset, and a quanto its rates', async () => {
  const sheet = (name, data) => ({ sheet: name, data });
  const date = { value: new Date('2028-01-01'), type: Date, format: 'dd/mm/yyyy' };
  const book = await writeExcelFile([
    sheet('A', [
      ['Expiry', 90, 110],
      [date, 0.3, 0.2],
    ]),
    sheet('B', [
      ['Expiry', 45, 55],
      ['1Y', 0.4, 0.35],
    ]),
  ]).toBuffer();
  const quanto = { rate: [0.06, 't.csv'], fxVolatility: 0.1, fxCorrelation: 0 };
  const model = { ...SMILE, ...TWO, surface: ['b.xlsx#A', 'b.xlsx#B'], quanto };
  const given = async (field) => (await read(field, 'tenor,zero\n1Y,1%\n', model, { 'b.xlsx': book })).value;
  expect((await given('surface')).map(({ times, strikes }) => [times, strikes])).toEqual([
    [[1], [90, 110]],
    [[1], [45, 55]],
  ]);
  expect((await given('quanto')).rate).toEqual([0.06, { times: [1], zeroRates: [0.01] }]);
});

test.each([
  ['discreteDividends', 'ex-date,amount\n2026-11-02,1\n2027-05-03,1\n', {}, /1 date in the past/],
  ['discreteDividends', 'ticker,ex-date,amount\nAlder,6M,1\nXYZ,6M,1\n', TWO, /left out: "XYZ"/],
  [
    'rate',
    'tenor,rate\n1Y,3%\n2Y,\n',
    {},
    /1 of its quotes is missing[^]*taken for continuously compounded zero rates/,
  ],
])('%s from %j draws a notice', async (field, text, model, notice) => {
  expect((await read(field, text, model)).notices).toMatch(notice);
});

test.each([
  [
    'discreteDividends',
    'ex-date,amount\n01/02/2027,1\n',
    {},
    /row 2, column A: "01\/02\/2027" may be 2027-02-01 or 2027-01-02/,
  ],
  ['discreteDividends', 'ex-date,amount\n6M,-1\n', {}, /row 2, column B: model.discreteDividends\[0\].amount/],
  [
    'discreteDividends',
    'ticker,ex-date,amount\nAlder,6M,1\nBrich,6M,1\n',
    TWO,
    /nothing for the asset "Birch", but has "Brich"/,
  ],
  ['discreteDividends', 'ticker,ex-date,amount\nAlder,6M,1\n', { spot: [1, 2] }, /add model.names/],
  ['dividend', 'ex-date,amount\n6M,0.22\n', {}, /model.discreteDividends/],
  ['rate', 'tenor,zero rate\n90,3%\n', {}, /would be 90 years; write 90D/],
  ['rate', 'tenor,zero rate\n1Y,3%\n12M,4%\n', {}, /row 3, column A: "12M" is also the time in row 2/],
  ['volatility', 'expiry,implied\n6M,40%\n1Y,20%\n', {}, /row 3, column B: .*calendar arbitrage/],
  ['volatility', 'expiry,Alder\n6M,40%\n', TWO, /nothing for the asset "Birch"/],
  ['surface', 'expiry,90,100,110\n1Y,20%,45%,20%\n', SMILE, /row 2, column C: .*arbitrage too large/],
  ['surface', 'expiry,90,100\n1Y,24,22\n', SMILE, /row 2, column B: .*Did you mean 24 per cent/],
  ['surface', 'expiry,#REF!,100,110\n1Y,0.24,0.22,0.2\n', SMILE, /row 1, column B: is "#REF!", but must be a strike/],
  ['surface', 'delta,25,50,75\n1Y,0.24,0.22,0.2\n', SMILE, /by delta/],
  [
    'surface',
    'expiry,strike,vol\n1Y,100,0.2\n1Y,100,0.3\n',
    SMILE,
    /row 3, column C: has the expiry and strike of row 2/,
  ],
])('%s from %j is refused', async (field, text, model, message) => {
  await expect(read(field, text, model)).rejects.toThrow(message);
});

test('check shows the forward and the implied volatility at the last date', async () => {
  const model = {
    ...PUT.model,
    spot: 100,
    rate: 0,
    volatility: { times: [0.5, 2], implied: [0.2, 0.1] },
    discreteDividends: [{ time: 0.5, amount: 3 }],
  };
  const { stdout } = await snellgrid(folderWith({ 's.json': { ...PUT, model } }), 'check', 's.json');
  expect(stdout).toMatch(/forward +implied volatility\n.*\n1 +97 +0.1414\n/);
});

test('a note is priced from a workbook alone, and its report plots the market', async () => {
  const folder = folderWith({
    'note.yaml': readFileSync(join(ROOT, 'examples/worst-of-note.yaml'), 'utf8').replace('0.002', '0.02'),
    'data/three-shares.xlsx': readFileSync(join(ROOT, 'examples/data/three-shares.xlsx')),
  });
  expect((await snellgrid(folder, 'run', 'note.yaml', '--out', 'out')).code).toBe(0);
  const [scenario] = JSON.parse(readFileSync(join(folder, 'out/result.json'), 'utf8')).scenarios;
  expect(scenario).toMatchObject({ status: 'done', warnings: [] });
  const report = readFileSync(join(folder, 'out/report.html'), 'utf8');
  for (const title of ['Interest rates', 'Forwards', 'Volatility by expiry', 'Smiles of CEDR'])
    expect(report).toContain(`<h3>${title}</h3>`);
});
