import fc from 'fast-check';
import { expect, it } from 'vitest';
import { drawPayoff } from '../../../dist/bench/crosscheck/payoffs.js';
import { Random } from '../../../dist/bench/crosscheck/random.js';
import { print } from '../../../dist/bench/crosscheck/reference/formula.js';
import { List } from '../../../dist/shared/formulas/evaluate.js';
import { parse } from '../../../dist/shared/formulas/parse.js';
import { hull, rangeOf } from '../../../dist/shared/formulas/range.js';

const over = (formula, prices, t = 0) => rangeOf(parse(formula), { S: List.of(prices), t });

it('holds every value of a generated payoff', () => {
  const prices = fc.array(fc.double({ min: 60, max: 150, noNaN: true }), { minLength: 3, maxLength: 3 });
  const property = fc.property(fc.nat(), prices, prices, prices, (seed, at, first, second) => {
    const payoff = print(drawPayoff(new Random(String(seed)), { assets: 3, level: 100, times: [0.5, 1] }));
    const { low, high } = over(
      payoff,
      at.map((price, i) => hull(price, first[i], second[i])),
      hull(0, 1),
    );
    const value = over(payoff, at, 0.5).low;
    expect(value).toBeGreaterThanOrEqual(low - 1e-9);
    expect(value).toBeLessThanOrEqual(high + 1e-9);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it.each([
  ['S[1]^2', [0, 9]],
  ['1 / S[1]', [-Infinity, Infinity]],
  ['1 / S[2]', [0, Infinity]],
  ['0 * S[2]', [0, 0]],
  ['sqrt(S[1] + 1)', [0, 2]],
  ['if(S[1] > 5, S[2], 7)', [7, 7]],
  ['S[1] != 4', [1, 1]],
])('bounds %s', (formula, [low, high]) => {
  expect(over(formula, [hull(-2, 3), hull(0, Infinity)])).toEqual({ low, high });
});
