import { describe, expect, it } from 'vitest';
import { binomial } from '../../support/binomial.js';
import { expectNear } from '../../support/bounds.js';
import { priceOne } from '../../support/pricing.js';
import { blackScholes } from '../../support/truths.js';

const market = { volatility: 0.2, rate: 0.06 };
const modelAt = (spot) => ({ type: 'black-scholes', spot, ...market });
const put = { type: 'put', strike: 40, maturity: 1, exercise: 'bermudan', dates: 1 };
const heldAt = (spot) => blackScholes(-1, { ...market, ...put, spot });

describe('the decision today', () => {
  it.each([
    [30, 'exercise'],
    [38, 'hold'],
  ])('at a spot of %d is to %s, with the value of each', async (spot, verdict) => {
    const { decision } = await priceOne({ model: modelAt(spot), contract: put });
    expect(decision).toMatchObject({ side: 'holder', verdict, exercise: { value: 40 - spot, stdError: 0 } });
    expectNear(decision.hold, heldAt(spot));
  });

  it('is too close to call on the boundary, where the errors of the Greeks cover both answers', async () => {
    let [low, high] = [30, 38];
    while (high - low > 1e-6) {
      const spot = (low + high) / 2;
      [low, high] = 40 - spot > heldAt(spot) ? [spot, high] : [low, spot];
    }
    const { decision, greeks } = await priceOne({
      model: modelAt(low),
      contract: put,
      greeks: ['delta'],
      tolerance: 0.02,
    });
    expect(decision.verdict).toBe('too-close');
    expectNear(greeks.delta[0], -1);
    expectNear(greeks.delta[0], (heldAt(low + 0.01) - heldAt(low - 0.01)) / 0.02);
  });

  it("goes by an American option's own boundary, 32.9, and not by its grid's", async () => {
    const verdictAt = async (spot) =>
      (await priceOne({ model: modelAt(spot), contract: { ...put, exercise: 'american', dates: 32 }, tolerance: 0.01 }))
        .decision.verdict;
    expect(await verdictAt(30)).toBe('exercise');
    expect(await verdictAt(33.2)).not.toBe('exercise');
  });

  it("gives a term sheet's choices in their order, the issuer's too", async () => {
    const events = [
      { dates: 0, exercise: 90 },
      { dates: 0, issuerCall: 95 },
      { dates: 1, redeem: 'S[1]' },
    ];
    const { decision } = await priceOne({ model: modelAt(100), contract: { type: 'term-sheet', events } });
    expect(decision).toMatchObject({ side: 'holder', verdict: 'hold', exercise: { value: 90 }, hold: { value: 95 } });
    expect(decision.next).toMatchObject({ side: 'issuer', verdict: 'exercise', exercise: { value: 95 } });
    expectNear(decision.next.hold, 100, 1e-3);
  });

  it('is absent where no choice is open today', async () => {
    const result = await priceOne({ model: modelAt(30), contract: { ...put, dates: [0.5, 1] } });
    expect(result).not.toHaveProperty('decision');
  });
});

it("the exercise region ends at a tree's critical price", async () => {
  const contract = { ...put, dates: 4 };
  const { diagnostics } = await priceOne({ model: modelAt(38), contract, tolerance: 0.002 });
  const { axes, maps } = diagnostics.exerciseRegion;
  const { critical } = binomial(modelAt(38), contract, 2000);
  expect(maps.map(({ time }) => time)).toEqual([0.25, 0.5, 0.75]);
  for (const { time, rows } of maps) {
    const edge = axes[0].low + ((axes[0].high - axes[0].low) * rows[0].indexOf('0')) / rows[0].length;
    expect(Math.abs(edge - critical[2000 * time])).toBeLessThan(1.2);
  }
});
