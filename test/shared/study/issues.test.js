import { describe, expect, test } from 'vitest';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { PUT } from '../../support/local-command.js';

const put = (model = {}, contract = {}, rest = {}) => ({
  model: { ...PUT.model, ...model },
  contract: { ...PUT.contract, ...contract },
  ...rest,
});

function issuesOf(study) {
  try {
    validateStudy(study);
    return [];
  } catch (error) {
    return error.issues;
  }
}

describe('codes', () => {
  test.each([
    ['missing', put({ spot: undefined }), ['model', 'spot']],
    ['unknown-key', put({ colour: 1 }), ['model', 'colour']],
    ['unknown-key', put({}, {}, { sweep: { 'model.colour': [1] } }), ['sweep', 'model.colour']],
    ['needs-valuation-date', put({}, { maturity: '2027-06-18' }), ['contract', 'maturity']],
    [
      'before-valuation-date',
      put({}, { maturity: '2020-01-01' }, { valuationDate: '2027-01-15' }),
      ['contract', 'maturity'],
    ],
    ['repairable-correlation', put({ assets: 3, correlation: -0.9 }), ['model', 'correlation']],
    [
      'beyond-simulation',
      put({}, { maturity: 40 }, { sweep: { 'model.rate': [0.1, 0.5] } }),
      ['sweep', 'model.rate', 1],
    ],
  ])('%s, case %#', (code, study, path) => expect(issuesOf(study)).toMatchObject([{ code, path }]));

  test.each([
    [put({ spot: undefined, spott: 36 }), 'spot'],
    [put({}, { strike: undefined, strik: 40 }), 'strike'],
  ])('a misspelt field is one fault, not two, case %#', (study, suggestion) => {
    expect(issuesOf(study)).toMatchObject([{ code: 'unknown-key', suggestion }]);
  });

  test('a repair is not offered for a matrix that it would leave alone', () => {
    const covariance = [
      [0.04, 0.01],
      [0.01, 0.09],
    ];
    const [issue] = issuesOf(put({ assets: 2, correlation: covariance }));
    expect(issue.path.slice(0, 2)).toEqual(['model', 'correlation']);
    expect(issue.message).not.toContain('repairCorrelation');
  });
});

describe('a market that is too large for its maturity', () => {
  const heston = {
    type: 'heston',
    volatility: undefined,
    longVariance: 1,
    meanReversion: 1,
    volOfVariance: 0.1,
    spotVarianceCorrelation: 0,
  };

  test.each([
    [{ dividend: 0.5 }, ['dividend'], /^is 50% a year, which over 40 years compounds to .*e\^20.*under 37.5%$/],
    [{ dividend: [0, 0.5] }, ['dividend', 1], /^is 50% a year/],
    [{ rate: -0.5 }, ['rate'], /^is 50% a year in absolute value/],
    [{ rate: { times: [20, 40], values: [0.1, 0.9] } }, ['rate'], /^averages 50% a year/],
    [{ assets: 3, volatility: 0.9 }, ['volatility'], /^is 90% a year.* is 5.692.*too rare to draw.*under 79.06%$/],
    [{ ...heston, variance: 1 }, ['variance'], /^is 1 \(a volatility of 100%\).*under 0.625 /],
  ])('%j is told the cause', (model, path, message) => {
    const issues = issuesOf(put(model, { maturity: 40 }));
    expect(issues).toEqual([
      { path: ['model', ...path], code: 'beyond-simulation', message: expect.stringMatching(message) },
    ]);
    expect(issues[0].message).not.toContain('fraction');
  });

  test('either mend works', () => {
    expect(issuesOf(put({ dividend: 0.374, volatility: 0.79 }, { maturity: 40 }))).toEqual([]);
    expect(issuesOf(put({ dividend: 0.5, volatility: 0.9 }, { maturity: 29 }))).toEqual([]);
  });
});
