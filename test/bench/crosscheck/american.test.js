import { describe, expect, it } from 'vitest';
import { asset, call, infix, TIME } from '../../../dist/bench/crosscheck/reference/formula.js';
import { referencePrice } from '../../../dist/bench/crosscheck/reference/index.js';
import { normalCdf } from '../../support/truths.js';
import { expectPrice, modelOf } from './support.js';

const S = asset(0);
const priceOf = (model, contract) =>
  referencePrice({ model, contract: { type: 'put', strike: 100, maturity: 1, exercise: 'american', ...contract } });

describe('on one asset', () => {
  it.each([
    ['at the money', { rate: 0.06 }, {}, 5.798936],
    ['far out of the money', { spot: [170], rate: 0.04 }, { maturity: 0.5 }, 0.000209533],
    ['for ten years', { rate: 0.08 }, { maturity: 10 }, 7.996223],
    [
      'with all its value in the first days',
      { volatility: [0.25], dividend: [10], rate: 0.1 },
      { type: 'call' },
      0.11594,
    ],
  ])("an option %s, against QuantLib's fixed-point engine", (_, fields, contract, exact) =>
    expectPrice(priceOf(modelOf(1, fields), contract), exact),
  );

  it('a put at a high carry, which is as good as perpetual', () => {
    const [slope, variance] = [0.45 - 0.04 - 0.15 ** 2 / 2, 0.15 ** 2];
    const power = (slope + Math.sqrt(slope ** 2 + 2 * 0.45 * variance)) / variance;
    const boundary = (100 * power) / (1 + power);
    const model = modelOf(1, { volatility: [0.15], dividend: [0.04], rate: 0.45 });
    expectPrice(priceOf(model, { maturity: 5 }), (100 - boundary) * (boundary / 100) ** power);
  });

  it('a one-touch, by Reiner and Rubinstein (1991)', () => {
    // The rate over the variance is 1.25, so the two exponents are 2.5 and -1.
    const distance = Math.log(1.2) / 0.2;
    const exact = 1.2 ** 2.5 * normalCdf(-distance - 0.35) + normalCdf(0.35 - distance) / 1.2;
    expectPrice(priceOf(modelOf(1), { type: 'custom', payoff: infix(S, '>=', 120) }), exact);
  });

  it('a call whose strike steps up, which is exercised only at the last moment of each strike', () => {
    const contract = { type: 'custom', payoff: infix(S, '-', call('if', infix(TIME, '<=', 0.28), 80, 90)) };
    expectPrice(
      priceOf(modelOf(1), contract),
      priceOf(modelOf(1), { ...contract, exercise: 'bermudan', dates: [0.28, 1] }).value,
    );
  });

  it('a call before a spike in the yield, against separate finite differences', () => {
    const dividend = [{ times: [0.28, 0.29, 1], values: [0, 5, 0] }];
    expectPrice(priceOf(modelOf(1, { dividend }), { type: 'call', strike: 80 }), 21.4758);
  });

  it("the put with rare crashes of d'Halluin, Forsyth and Labahn (2004)", () => {
    const jumps = { type: 'merton', jumpIntensity: [0.1], jumpMean: [-0.9], jumpVolatility: [0.45] };
    expectPrice(priceOf(modelOf(1, { volatility: [0.15], ...jumps }), { maturity: 0.25 }), 3.24124);
  });

  it('a geometric mean of ten, against QuantLib on the equivalent asset', () => {
    const model = modelOf(10, {
      spot: Array(10).fill(115),
      volatility: Array(10).fill(0.3),
      correlation: 0.3,
      rate: 0.06,
    });
    expectPrice(priceOf(model, { underlying: 'geometric' }), 1.820298);
  });
});

/** The tree refines until its error is under 0.03%, but states at least 0.05% in the money. */
const MOST_TREE_ERROR = { outOfTheMoney: 3e-4, inTheMoney: 5e-4 };

function expectWithinError({ value, error }, exact, mostError) {
  expect(Math.abs(value - exact)).toBeLessThanOrEqual(error);
  expect(error).toBeLessThanOrEqual(mostError * value);
}

describe('on two assets, against one asset in units of the other', () => {
  const pairOf = (dividend) => modelOf(2, { spot: [90, 100], volatility: [0.3, 0.2], correlation: 0.4, dividend });
  const ratioOf = ([first, second]) =>
    modelOf(1, { spot: [90], volatility: [Math.sqrt(0.082)], dividend: [first], rate: second });

  it('an exchange option', () => {
    const yields = [0.08, 0.02];
    expectWithinError(
      priceOf(pairOf(yields), { type: 'call', weights: [1, -1], strike: 0 }),
      priceOf(ratioOf(yields), { type: 'call' }).value,
      MOST_TREE_ERROR.outOfTheMoney,
    );
  });

  it('the lesser of two growing assets, which is taken on the ridge where they are equal', () => {
    const yields = [-0.15, -0.1];
    const capped = { type: 'custom', payoff: call('if', infix(S, '>=', 100), 100, S) };
    expectWithinError(
      priceOf(pairOf(yields), { type: 'call', underlying: 'min', strike: 0 }),
      priceOf(ratioOf(yields), capped).value,
      MOST_TREE_ERROR.inTheMoney,
    );
  });

  it('the same where the first of them jumps, and so may pass over the ridge', () => {
    const yields = [-0.15, -0.1];
    const jumpsOf = (...jumpIntensity) => {
      const [jumpMean, jumpVolatility] = [0.1, 0.15].map((value) => jumpIntensity.map(() => value));
      return { type: 'merton', jumpIntensity, jumpMean, jumpVolatility };
    };
    const capped = { type: 'custom', payoff: call('if', infix(S, '>=', 100), 100, S) };
    const contract = { type: 'call', underlying: 'min', strike: 0, maturity: 1, exercise: 'american' };
    const { value } = referencePrice({ model: { ...pairOf(yields), ...jumpsOf(1, 0) }, contract }, { grid: 0 });
    expect(value).toBeCloseTo(priceOf({ ...ratioOf(yields), ...jumpsOf(1) }, capped).value, 2);
  });
});

it('on three assets, of which one is too low to matter, against the tree for two', () => {
  const fields = { spot: [107, 99.4, 10], volatility: [0.366, 0.178, 0.2], dividend: [0.000292, 0.0271, 0] };
  const model = modelOf(3, { ...fields, rate: 0.00302, correlation: 0.4 });
  const contract = { type: 'put', underlying: 'max', strike: 100, maturity: 1, exercise: 'american' };
  expect(referencePrice({ model, contract }, { grid: 0 }).value).toBeCloseTo(5.4722, 2);
});
