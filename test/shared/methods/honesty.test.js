import { afterEach, describe, expect, it, vi } from 'vitest';
import { Basis } from '../../../dist/shared/methods/regression/basis/basis.js';
import { poolGaps } from '../../../dist/shared/methods/regression/bounds/gap.js';
import { expectBrackets, expectNear } from '../../support/bounds.js';
import { priceOne } from '../../support/pricing.js';

const one = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
const two = { ...one, assets: 2, dividend: 0.1 };
const custom = (payoff, terms) => ({ type: 'custom', payoff, maturity: 3, exercise: 'bermudan', dates: 9, ...terms });
const european = { maturity: 1, exercise: 'european', dates: undefined };

describe('custom payoffs against quadrature', () => {
  it.each([
    ['one asset twice in a max', two, custom('max(S[1], S[2], 0.9 * S[1]) - 100'), 13.9018],
    [
      'two legs on one asset',
      { ...two, spot: 92, volatility: [0.33, 0.18], dividend: [0.04, 0.08], correlation: -0.5 },
      custom('99 - min(1.1 * S[1], 1.3 * S[2], S[1] + 14)'),
      23.7513,
    ],
    [
      'a leg that never wins',
      { ...two, spot: [93.5, 90.5], volatility: [0.21, 0.24], dividend: [0.06, 0.07], correlation: -0.6, rate: 0.03 },
      custom('98.5 - min(max(S[1], S[2] + 1, S[2]), S[1] + 11)', { maturity: 0.5, dates: 10 }),
      6.15847,
    ],
    ['a share of an index', { ...one, spot: 40_000 }, custom('1 - S[1] / 40000', { maturity: 1, dates: 12 }), 0.060428],
    [
      'spots of different sizes',
      { ...two, spot: [0.01, 40_000] },
      custom('max(S[1] * 1e4, S[2] / 400) - 100'),
      13.9018,
    ],
  ])('%s', async (_, model, contract, truth) => {
    const result = await priceOne({ model, contract });
    expectBrackets(result, truth, { slack: 3e-5 * truth });
    expect(result.warnings).toEqual([]);
  });

  it('ranks one asset twice among many', async () => {
    const model = { ...two, assets: 5 };
    // The five-asset max call, by regression at a tolerance of 0.0001.
    expectBrackets(
      await priceOne({ model, contract: custom('max(S[1], S[2], S[3], S[4], S[5], 0.97 * S[1]) - 100') }),
      26.1544,
      {
        slack: 0.002,
      },
    );
  });

  it.each(['t == 0.3', '(t >= 0.3) * (t <= 0.3)', 't - 0.3 == 0', '10 * t == 3'])(
    'meets a date in %s',
    async (payoff) => {
      expectNear(
        (await priceOne({ model: one, contract: custom(payoff, { dates: 10 }) })).lower,
        Math.exp(-0.015),
        1e-6,
      );
    },
  );
});

describe('payments too rare to have been drawn', () => {
  const method = { primalPaths: 20_000 };
  // The closed form of the digital.
  it.each([
    ['1e7 * (S[1] < 40)', 10.602],
    ['1 + 1e7 * (S[1] < 40)', 10.602 + Math.exp(-0.05)],
  ])('are inside the interval of %s', async (payoff, truth) => {
    const { interval, warnings } = await priceOne({ model: one, contract: custom(payoff, european), method });
    expect(interval[0]).toBeLessThan(truth);
    expect(interval[1]).toBeGreaterThan(truth);
    expect(warnings).not.toEqual([]);
  });
});

describe('control variates whose mean is not zero', () => {
  afterEach(() => vi.restoreAllMocks());

  it('are found out, and the price does without them', async () => {
    const { addControlVariates } = Basis.prototype;
    vi.spyOn(Basis.prototype, 'addControlVariates').mockImplementation(function (scope, first, ...others) {
      return addControlVariates.call(this, scope, `${first} + 0.02`, ...others);
    });
    const contract = { type: 'call', underlying: 'max', strike: 100, maturity: 3, exercise: 'bermudan', dates: 9 };
    const result = await priceOne({ model: two, contract, tolerance: 0.02 });
    // By quadrature.
    expectBrackets(result, 13.9018, { tolerance: 0.02 });
    expect(result.warnings).toEqual([expect.stringMatching(/control variates gained .* found without them/)]);
  });
});

it('pools two measurements of a gap as one sample', () => {
  // The gaps 0, 0, 6 and then 0, 2.
  const measured = (count, mean, squares, largest, subPaths) => ({
    dualPaths: count,
    subPaths,
    sides: { holder: { moments: { count, mean, squares }, largest } },
  });
  expect(poolGaps(measured(3, 2, 24, 6, 16), measured(2, 1, 2, 2, 32))).toMatchObject({
    mean: expect.closeTo(1.6),
    variance: expect.closeTo(6.8),
    dualPaths: 5,
    largest: 6,
    subPaths: 32,
  });
});

describe('warnings name the true cause', () => {
  const put = { type: 'put', strike: 100, maturity: 1, exercise: 'bermudan', dates: 4 };
  it.each([
    [
      { contract: { ...put, knockOut: { below: 101 } } },
      /stands at 100 today.*knockOut.below, 101.*already knocked out/,
    ],
    [
      { contract: { ...put, type: 'call', knockOut: { above: 100.5 }, strike: 101 } },
      /no prices can make the contract pay/,
    ],
    [{ contract: custom('0 * S[1]') }, /no prices can make the contract pay.*check the payoff/],
    [{ contract: { ...put, strike: 5 } }, /too far off for any number of paths/],
    [{ contract: put, model: { ...one, volatility: 0 } }, /nothing is random/],
    [
      {
        contract: { ...put, strike: 110, dates: 50, exercise: 'european' },
        model: { ...one, volatility: 0 },
        tolerance: 1e-6,
      },
      /rounding, which no number of paths can narrow/,
    ],
    [
      { contract: { ...put, dates: 20 }, method: { trainingPaths: 16, dualPaths: 200, primalPaths: 50_000 } },
      /duality gap, which more primalPaths cannot narrow; give more trainingPaths/,
    ],
  ])('%j', async (study, cause) => {
    const { warnings } = await priceOne({ model: one, ...study });
    expect(warnings).toContainEqual(expect.stringMatching(cause));
    expect(warnings.join()).not.toMatch(/more paths would help|set primalPaths/);
  });

  it('says where a mean may lie in paths too rare to draw', async () => {
    const model = { ...one, type: 'merton', jumpIntensity: 0.01, jumpMean: 1, jumpVolatility: 2 };
    const study = { model, method: { primalPaths: 1000, trainingPaths: 1000 } };
    const warningsOf = async (type) =>
      (await priceOne({ ...study, contract: { ...put, ...european, type } })).warnings.join();
    expect(await warningsOf('call')).toMatch(/heavy tails/);
    expect(await warningsOf('put')).not.toMatch(/heavy tails/);
  });
});
