import fc from 'fast-check';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { readStudy } from '../../../dist/client/read-study.js';
import { folderWith, PUT } from '../../support/local-command.js';

const ASSETS = `name,spot,volatility,dividend,weight
Nestlé,1092.5,0.31,0.034,0.5
Œuvre,104.25,0.26,0,0.75
Gamma,118,0.35,0.004,-0.25
`;
const NAMES = ['Nestlé', 'Œuvre', 'Gamma'];
const MATRIX = [
  [1, 0.45, -0.2],
  [0.45, 1, 0.125],
  [-0.2, 0.125, 1],
];
const MODEL = {
  type: 'black-scholes',
  rate: 0.06,
  assets: 3,
  names: NAMES,
  spot: [1092.5, 104.25, 118],
  volatility: [0.31, 0.26, 0.35],
  dividend: [0.034, 0, 0.004],
};
const EXPECTED = { model: MODEL, contract: { ...PUT.contract, weights: [0.5, 0.75, -0.25] } };

/** Reads a study from another folder than the working one. */
async function read(files, model = {}, rest = {}) {
  const study = { ...PUT, model: { type: 'black-scholes', rate: 0.06, market: 'data/a.csv', ...model }, ...rest };
  const notices = [];
  const folder = folderWith({ 'study.json': study, 'data/a.csv': ASSETS, ...files });
  const { document } = await readStudy(join(folder, 'study.json'), (notice) => notices.push(notice));
  return { document, notices };
}
const market = (content, ...changes) => read({ 'data/a.csv': content }, ...changes);
const matrix = (content, model) => read({ 'c.csv': content }, { correlation: 'c.csv', ...model });
const scenarios = (content, rest) => read({ 's.csv': content }, {}, { sweep: 's.csv', ...rest });

const continental = (text) => text.replaceAll(',', ';').replaceAll('.', ',');
const latin = (text) => Buffer.from(text.replaceAll('Œ', '\x8c'), 'latin1');
const cellsOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(',').map((cell) => (cell === '' ? null : isNaN(cell) ? cell : Number(cell))));
const workbook = (sheets) =>
  writeExcelFile(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();

/** Ways of saving any table that must not change it. */
const SAVED = Object.entries({
  clean: (text) => text,
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16 with tabs': (text) => Buffer.from(`\uFEFF${text.replaceAll(',', '\t')}`, 'utf16le'),
  'big-endian UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Windows-1252': latin,
  'decomposed accents': (text) => text.normalize('NFD'),
  'semicolons and decimal commas': continental,
  'quoted decimal commas': (text) => text.replace(/-?\d+\.\d+/g, (number) => `"${number.replace('.', ',')}"`),
  'a sep= line': (text) => `sep=;\n${continental(text)}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'stray spaces': (text) => text.replaceAll(',', ' \u00A0, '),
  'titles, empty rows and a note': (text) =>
    `Market data; 2027\n,,,\n${text.replaceAll('\n', ',,\n\n')}Source: made up\n`,
  'an empty first column': (text) => text.replace(/^(?=.)/gm, ','),
  'a workbook': (text) => workbook({ Cover: [['Made up']], Data: [['Title'], [], ...cellsOf(text)] }),
});

describe('market data', () => {
  test.each(SAVED)('with %s', async (_, save) => {
    expect((await market(await save(ASSETS))).document).toEqual(EXPECTED);
  });

  test('under other headings, in per cent, and with thousands marks', async () => {
    const text = `WEIGHTS;Ticker;Sector;Last Price (EUR);Implied vol (%);div_yield
50%;Nestlé;Food;1.092,50 €;31;3,4 %
75%;Œuvre;Art;104,25 €;26;0
(25%);Gamma;Rays;118 €;35;0,4%`;
    const { document, notices } = await market(text);
    expect(document).toEqual(EXPECTED);
    expect(notices).toEqual([expect.stringMatching(/not used: "Sector"/)]);
  });

  test('a guess at a code page is told, and can be overruled', async () => {
    expect((await market(latin(ASSETS))).notices).toEqual([
      expect.stringMatching(/windows-1252; if "Nestlé" looks wrong/),
    ]);
    vi.stubEnv('SNELLGRID_ENCODING', 'windows-1251');
    onTestFinished(() => vi.unstubAllEnvs());
    expect((await market(Buffer.from('name,spot,vol\n\xc3\xe0\xe7,1,0.2', 'latin1'))).document.model.names).toEqual([
      'Газ',
    ]);
  });

  test('weights are left out, with a notice, where the contract has no basket', async () => {
    const { document, notices } = await market(ASSETS, {}, { contract: { ...PUT.contract, underlying: 'max' } });
    expect(document.contract).not.toHaveProperty('weights');
    expect(notices.join()).toMatch(/weights are not used/);
  });

  test('a company called Total is an asset', async () => {
    expect((await market(ASSETS.replace('Gamma', 'Total'))).document.model.assets).toBe(3);
  });

  test.each([
    [ASSETS.replace('0.26', '26'), /a.csv, row 3, column C: model.volatility\[1\]: .*per cent/],
    [
      ASSETS.replace('118', '#N/A').replace('0.034', ''),
      /row 2, column D: "dividend" is empty.*\n.*row 4, column B: "spot" is "#N\/A"/,
    ],
    [ASSETS.replace('104.25', '104,25'), /row 3, column F: has no heading.*quotes/],
    [ASSETS.replace('104.25', '"104,25"'), /row 3, column B: .*one decimal mark/],
    [continental(ASSETS).replace('118', '1.180'), /row 4, column B: .*may be 1.18 or 1180/],
    ['spot;vol\n1,180;20%', /row 2, column A: .*may be 1.18 or 1180/],
    [ASSETS.replace('volatility', 'Vol (%)'), /row 1, column C: .*look like fractions/],
    [ASSETS.replace('dividend', 'Divident'), /row 1, column D: .*call it "dividend"/],
    [ASSETS.replace('dividend', 'price'), /row 1, column D: "price" gives spot/],
    [ASSETS.replace('Gamma', 'ŒUVRE'), /row 4, column A: .*also in row 3/],
    [`${ASSETS}Total,1314.75,0.92,0.038,1`, /row 5: looks like a total/],
    [`${ASSETS}Delta`, /row 5, column B: "spot" is empty/],
    [ASSETS.replace('Gamma', '"Gamma'), /row 4: has a quote/],
    [ASSETS.slice(ASSETS.indexOf('\n') + 1), /row 1: has no headings/],
    ['\n', /study.json:1:\d+: model.market: .*a.csv is empty/],
    [Buffer.from('PK\x03\x04 damaged'), /not a readable Excel workbook/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old .xls workbook/],
  ])('fault %#', (content, message) => expect(market(content)).rejects.toThrow(message));

  test('a field may not be given twice, and missing files are told together', async () => {
    await expect(market(ASSETS, { spot: 1 })).rejects.toThrow(/model.spot: is also given by .*a.csv/);
    await expect(read({}, { market: 'x.csv', correlation: 'y.csv' })).rejects.toThrow(
      /x.csv does not exist.*\n.*y.csv does not exist/,
    );
  });

  test('a number in any convention is read right or refused, never misread', async () => {
    const locale = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH');
    const spots = fc.array(
      fc.tuple(fc.integer({ min: 1, max: 2e7 }), fc.integer({ min: 0, max: 4 })).map(([n, places]) => n / 10 ** places),
      { minLength: 1, maxLength: 3 },
    );
    const property = fc.asyncProperty(locale, spots, fc.boolean(), async (place, values, useGrouping) => {
      const cells = values.map((value) => value.toLocaleString(place, { useGrouping, maximumFractionDigits: 4 }));
      const outcome = await market(`spot;vol\n${cells.map((cell) => `${cell};20%`).join('\n')}`).catch(
        (error) => error,
      );
      if (outcome.document) expect(outcome.document.model.spot).toEqual(values);
      else expect(outcome.message).toMatch(/which may be/);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('a correlation matrix', () => {
  const LABELLED = ',Nestlé,Œuvre,Gamma\nNestlé,1,0.45,-0.2\nŒuvre,0.45,1,0.125\nGamma,-0.2,0.125,1\n';
  const BARE = MATRIX.join('\n');

  test.each(SAVED)('with %s', async (_, save) => {
    for (const text of [LABELLED, `${BARE}\n`])
      expect((await matrix(await save(text))).document.model.correlation).toEqual(MATRIX);
  });

  test.each(
    Object.entries({
      'a lower triangle': '1\n0.45,1\n-0.2,0.125,1',
      'an upper triangle': '1,0.45,-0.2\n,1,0.125\n,,1',
      'an upper triangle from the left': '1,0.45,-0.2\n1,0.125\n1',
      'percentages and dashes': '100%,-,-\n45%,100%,-\n-20%,12.5%,100%',
      'columns lined up with spaces': ' 1.0e+00  4.5e-01 -2.0e-01\n 0.45 1 0.125\n-0.2 0.125 1',
      'column labels alone': 'gamma,NESTLÉ,Œuvre\n1,-0.2,0.125\n-0.2,1,0.45\n0.125,0.45,1',
      'row labels alone': 'Gamma,1\nNestlé,-0.2,1\nŒuvre,0.125,0.45,1',
      'rows and columns in different orders':
        'rho,Œuvre,Gamma,Nestlé\nGamma,0.125,1,-0.2\nNestlé,0.45,-0.2,1\nŒuvre,1,0.125,0.45',
      'a lower triangle without its diagonal': ',Nestlé,Œuvre,Gamma\nNestlé,-\nŒuvre,0.45\nGamma,-0.2,0.125',
      'an upper triangle without its diagonal': ',Nestlé,Œuvre,Gamma\nNestlé,,0.45,-0.2\nŒuvre,,,0.125\nGamma',
      'positions for labels': ',0,1,2\n0,1,0.45,-0.2\n1,0.45,1,0.125\n2,-0.2,0.125,1',
      'more assets than the study': ',X,Nestlé,Œuvre,Gamma\nX,1\nNestlé,0,1\nŒuvre,0,0.45,1\nGamma,0,-0.2,0.125,1',
      'a title with a number': `Correlations,2027\n${BARE}`,
    }),
  )('as %s', async (_, text) => {
    expect((await matrix(text)).document.model.correlation).toEqual(MATRIX);
  });

  test('labels may be numeric tickers from another column of names', async () => {
    const files = {
      'data/a.csv': 'name,ticker,spot,vol\nA,7203,1,0.2\nB,6758,1,0.2\nC,9984,1,0.2',
      'c.csv': ',9984,7203,6758\n9984,1\n7203,-0.2,1\n6758,0.125,0.45,1',
    };
    expect((await read(files, { correlation: 'c.csv' })).document.model).toMatchObject({
      names: ['A', 'B', 'C'],
      correlation: MATRIX,
    });
  });

  test('its labels name assets that have no names', async () => {
    expect((await matrix(LABELLED, { market: undefined, spot: 1, volatility: 0.2 })).document.model.names).toEqual(
      NAMES,
    );
  });

  test('one workbook may hold both tables', async () => {
    const files = {
      'book.xlsx': await workbook({ Assets: cellsOf(ASSETS), Rho: cellsOf(LABELLED), Old: cellsOf(BARE) }),
    };
    const { document } = await read(files, { market: 'book.xlsx', correlation: 'book.xlsx#rho' });
    expect(document.model).toEqual({ ...MODEL, correlation: MATRIX });
    await expect(read(files, { correlation: 'book.xlsx' })).rejects.toThrow(
      /several sheets; name one of Assets, Rho, Old/,
    );
  });

  test.each([
    [
      LABELLED.replace('0.45', '0.54'),
      /c.csv, row 2, column C: .*not symmetric: "Nestlé" with "Œuvre" is 0.54 here but 0.45 in row 3/,
    ],
    [LABELLED.replaceAll('Gamma', 'Gama'), /no row for the asset "Gamma"; did you mean "Gama"/],
    [LABELLED.replace('Gamma', 'Delta'), /row 4: "Gamma" is not among the columns' labels/],
    [LABELLED.replaceAll('Gamma', 'Œuvre'), /row 4: .*a second time/],
    ['1\n,1\n-0.2,0.125,1', /row 2, column A: is empty/],
    ['1\n0.45,1\nn/a,0.125,1', /row 3, column A: is "n\/a"/],
    ['1,0.45,-0.2\n0.45,1,0.125\nn/a,n/a,1', /^[^\n]*row 3, column A: is "n\/a".*\n.*row 3, column B: is "n\/a".*$/],
    ['#N/A,#N/A,#N/A\n0.45,1,0.125\n-0.2,0.125,1\nSource: desk', /^[^\n]*row 1, column A: is "#N\/A"/],
    ['Title\nx\n0.45,1\n-0.2,0.125,1\nSource: desk', /^[^\n]*row 2, column A: is "x".*$/],
    ['1,0.45,-0.2\n0.45,1,0.125\n-0.2,0.125,1,old', /row 3, column D: is "old", beyond the 3 columns/],
    ['Nestlé,1,0.45,-0.2\nŒuvre,0.45,1,0.125\nGamma', /row 1: has 3 entries, but there are 2 rows/],
    ['1\n45,1\n-0.2,0.125,1', /row 2, column A: model.correlation.*write 45%/],
    ['1,0.45,-0.2\n0.45,1,0.125', /row 1: has 3 entries, but there are 2 rows/],
    ['1\n0.9,1\n0.9,-0.9,1', /c.csv: model.correlation: .*eigenvalue is -0.8/],
    ['1\n0.5,1', /c.csv: model.correlation: has 2 entries.*3 assets/],
  ])('fault %#', (text, message) => expect(matrix(text)).rejects.toThrow(message));

  describe.each([
    ['a full matrix', () => true],
    ['a lower triangle', (i, j) => j <= i],
    ['an upper triangle', (i, j) => j >= i],
  ])('a bad cell of %s', (_, isWritten) => {
    const cells = [0, 1, 2].flatMap((i) => [0, 1, 2].map((j) => [i, j])).filter(([i, j]) => isWritten(i, j));

    test.each([0, 1])('is named wherever it is, with %i rows and columns of labels', async (labels) => {
      for (const [row, column] of cells) {
        const cellAt = (i, j) => (i === row && j === column ? 'oops' : isWritten(i, j) ? MATRIX[i][j] : '');
        const rows = NAMES.map((name, i) => [...(labels ? [name] : []), ...NAMES.map((__, j) => cellAt(i, j))]);
        const text = [...(labels ? [['', ...NAMES]] : []), ...rows].join('\n');
        const place = { row: row + 1 + labels, column: column + 1 + labels };
        await expect(matrix(text)).rejects.toMatchObject({
          issues: [{ ...place, message: 'is "oops", but must be a number' }],
        });
      }
    });
  });
});

describe('a table of scenarios', () => {
  const TABLE = 'Scenario,Vol,contract.strike,Rate (%),Expiry\nNestlé,0.25,90.5,1.5,6M\nŒuvre,30%,100,2,2028-01-01\n';
  const ROWS = [
    {
      name: 'Nestlé',
      'model.volatility': 0.25,
      'contract.strike': 90.5,
      'model.rate': 0.015,
      'contract.maturity': 0.5,
    },
    { name: 'Œuvre', 'model.volatility': 0.3, 'contract.strike': 100, 'model.rate': 0.02, 'contract.maturity': 1 },
  ];
  const today = { valuationDate: '2027-01-01' };

  test.each(SAVED)('with %s', async (_, save) => {
    expect((await scenarios(await save(TABLE), today)).document.sweep).toEqual(ROWS);
  });

  test("cells may hold lists, words and a workbook's dates", async () => {
    const date = { value: new Date('2028-01-01'), format: 'dd/mm/yyyy' };
    const book = await workbook({
      S: [
        ['spot', 'model.dividend[1]', 'contract.type', 'maturity'],
        ['[1, 2, 3]', 0.01, 'Call', date],
      ],
    });
    expect((await scenarios(book, today)).document.sweep).toEqual([
      { 'model.spot': [1, 2, 3], 'model.dividend[1]': 0.01, 'contract.type': 'call', 'contract.maturity': 1 },
    ]);
  });

  test.each([
    [TABLE.replace('30%', '30'), /s.csv, row 3, column B: .*per cent/],
    [TABLE.replace('contract.strike', 'strik'), /row 1, column C: "strik" is not a field.*did you mean "strike"/],
    [TABLE.replace('6M', ''), /row 2, column E: "Expiry" is empty/],
  ])('fault %#', (text, message) => expect(scenarios(text, today)).rejects.toThrow(message));
});

test('study files are decoded as tables are', async () => {
  const text = `name: Nestlé\r\nModel: {type: black-scholes, rate: 6%, Market: data\\a.csv}\r\ncontract: ${JSON.stringify(PUT.contract)}`;
  for (const bytes of [Buffer.from(`\uFEFF${text}`, 'utf16le'), latin(text)]) {
    expect((await read({ 'study.json': bytes })).document).toEqual({ name: 'Nestlé', ...EXPECTED });
  }
});
