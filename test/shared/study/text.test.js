import fc from 'fast-check';
import { expect, test } from 'vitest';
import { validateStudyText } from '../../../dist/shared/study/from-text.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { parseStudyText } from '../../../dist/shared/study/text.js';
import { PUT } from '../../support/local-command.js';

const CLEAN = `model:
  type: black-scholes
  spot: 36
  volatility: 0.2
  rate: 0.06
contract:
  type: put
  strike: 40
  maturity: 1
  exercise: european
`;

function faultsOf(text) {
  try {
    validateStudyText(text);
  } catch (error) {
    expect(error.name).toBe('StudyError');
    return error.message.split('\n');
  }
  throw new Error('the study was accepted');
}

test.each(
  Object.entries({
    JSON: JSON.stringify(PUT, null, '\t'),
    'a byte-order mark and CRLF': `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`,
    'CR alone': CLEAN.replaceAll('\n', '\r'),
    tabs: CLEAN.replaceAll('  ', '\t'),
    'one tab among spaces': CLEAN.replace('  spot', '\tspot'),
    'no-break spaces': CLEAN.replaceAll(' ', '\u00A0'),
    capitals: CLEAN.toUpperCase(),
    'document marks': `---\n${CLEAN}---\n`,
    'anchors and merges': CLEAN.replace('  type: put', '  <<: &kind { type: put }'),
  }),
)('%s reads as the clean text does', (_, text) => {
  expect(validateStudyText(text).document).toEqual(PUT);
});

test('every fault is told at once, with its line and column', () => {
  const text = `model:
  type: black-scholes
  assets: 3
  spot: [100, 90]
  volatilty: 0.2
  rate: 5
  correlation: [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]
contract:
  type: put
  strike: 40
  maturity: 1
  exercise: bermudan
  dates: [0.5, 2]
method: sap
sweep:
  seed: [1, 2, x]
`;
  const expected = [
    /^line 4, column 3: model.spot: has 2 entries/,
    /^line 5, column 3: model.volatilty: .*did you mean "volatility"/,
    /^line 6, column 3: model.rate: .*per cent/,
    /^line 7, column 3: model.correlation: .*eigenvalue is -0.8.*repairCorrelation/,
    /^line 13, column 16: contract.dates\[1\]: .*after the maturity/,
    /^line 14, column 1: method: .*did you mean "ssap"/,
    /^line 16, column 16: sweep.seed\[2\]: is "x"/,
  ];
  expect(faultsOf(text)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

const BOMB = ['a0: &a0 [1, 1]', ...Array.from({ length: 60 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)].join(
  '\n',
);

test.each([
  ['a key twice', `${CLEAN}  strike: 41`, /^line 11, column 3: contract.strike: is given twice/],
  ['a key twice in JSON', '{"seed": 1,\n "seed": 2}', /^line 2, column \d: seed: is given twice/],
  ['bad indentation', CLEAN.replace('  rate', '   rate'), /^line 5, .*line up fields/],
  ['an open bracket', '{"seed": [1', /closing bracket/],
  ['nothing', '# soon\n', /is empty/],
  ['two studies', `${CLEAN}---\n${CLEAN}`, /several documents/],
  ['a list', '- 1', /must be a set of fields/],
  ['an alias bomb', BOMB, /counting what aliases repeat/],
  ['an alias of itself', 'a: &a [*a]', /counting what aliases repeat/],
  ['deep nesting', '['.repeat(100_000), /nesting/],
  ['code', 'model: !!js/function "x"', /unknown .*tag/],
  ['infinity', CLEAN.replace('36', '.inf'), /model.spot: is Infinity/],
  ['an empty field', CLEAN.replace('36', ''), /model.spot: is empty/],
])('%s is refused', (_, text, message) => {
  expect(faultsOf(text)[0]).toMatch(message);
});

test.each([
  ['model.market', CLEAN.replace('spot: 36', 'market: assets.csv')],
  ['model.correlation', CLEAN.replace('  rate', '  correlation: ../matrix\n  rate')],
  ['sweep', `${CLEAN}sweep: scenarios.xlsx`],
])('a file named by %s is refused, not opened', (field, text) => {
  expect(faultsOf(text)).toEqual([expect.stringContaining(`${field}: names a file, which is not read here`)]);
});

test('a large matrix in the wrong units gives a screenful of faults', () => {
  const correlation = Array(400).fill(Array(400).fill(30));
  const faults = faultsOf(JSON.stringify({ ...PUT, model: { ...PUT.model, correlation } }));
  expect(faults[0]).toMatch(/model.correlation\[0\]\[0\]: .*write 30%/);
  expect(faults).toHaveLength(31);
});

test('a value of any kind in any field is accepted or refused, and never crashes the validator', () => {
  const fields = [
    'name',
    'method',
    'sweep',
    'valuationDate',
    'model',
    'model.type',
    'model.assets',
    'model.names',
    'model.spot',
    'model.rate',
    'model.correlation',
    'model.repairCorrelation',
    'model.diffusion',
    'contract',
    'contract.dates',
    'contract.weights',
    'contract.knockOut',
    'contract.underlying',
    'sweep.model',
    'sweep.method',
    'sweep.constructor',
  ];
  const odd = fc.constantFrom(
    '5%',
    '6M',
    'bachelier',
    true,
    2,
    [[1, 2], [2]],
    [[]],
    [null],
    { type: null },
    { times: 1 },
    { from: 1 },
  );
  const change = fc.tuple(
    fc.constantFrom(...fields),
    fc.oneof(odd, fc.array(odd, { maxLength: 3 }), fc.jsonValue({ maxDepth: 2 })),
  );
  fc.assert(
    fc.property(fc.array(change, { minLength: 1, maxLength: 3 }), (changes) => {
      const study = structuredClone(PUT);
      for (const [field, value] of changes) {
        const [part, key] = field.split('.');
        study[part] = key ? { ...study[part], [key]: value } : value;
      }
      try {
        expect(validateStudy(parseStudyText(JSON.stringify(study)).document).scenario(0).method.type).toBeTypeOf(
          'string',
        );
      } catch (error) {
        if (error.name !== 'StudyError') throw error;
        expect(error.issues.length).toBeGreaterThan(0);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});
