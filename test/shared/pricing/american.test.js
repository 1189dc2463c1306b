import { describe, expect, it } from 'vitest';
import { expectBrackets } from '../../support/bounds.js';
import { priceOne } from '../../support/pricing.js';
import { bermudan, tree } from '../../support/truths.js';

const market = { spot: 36, volatility: 0.2, rate: 0.06 };
const put = { type: 'put', strike: 40, maturity: 1, exercise: 'american' };
const study = (model, contract) => ({
  model: { type: 'black-scholes', ...market, ...model },
  contract: { ...put, ...contract },
});

/** The interval reaches continuous exercise, with as much room for noise as it leaves itself. */
function expectHolds({ interval: [low, high], lower }, truth) {
  expect(low - 2 * lower.stdError).toBeLessThanOrEqual(truth);
  expect(high + 2 * lower.stdError).toBeGreaterThanOrEqual(truth);
}

describe('American exercise', () => {
  it.each([
    ['in the money', {}, {}, 0],
    ['for a long maturity', { spot: 40, volatility: 0.3, rate: 0.08 }, { maturity: 5 }, 0],
    ['just outside the boundary, where coarse grids exercise today', { spot: 33.4 }, {}, 0],
    ['after a lock-out', {}, { firstExercise: 0.37 }, 0.37],
  ])('meets the tolerance %s', async (_, model, contract, from) => {
    const result = await priceOne(study(model, contract));
    const exact = tree({ ...market, ...model, ...put, ...contract, dates: 3000 }, (S, t, held) =>
      t >= from ? Math.max(40 - S, held) : held,
    );
    expectHolds(result, exact);
    expect(result.interval[1] - result.interval[0]).toBeLessThan(1.05 * 0.005 * exact);
  });

  it("keeps a given grid's bounds, and extrapolates the price beyond them", async () => {
    const result = await priceOne(study({}, { dates: 4 }));
    expectBrackets({ ...result, interval: [0, 0] }, bermudan(-1, { ...market, ...put, dates: 4 }), { slack: 1e-3 });
    expectHolds(result, 4.4866);
    expect(result.price).toBeCloseTo(4.4866, 1);
    expect(result.diagnostics.american.dates).toBe(4);
    expect(result.warnings.join()).toMatch(/give more dates/);
  });

  it('is uncertain, on a coarse grid, where no path reaches the money', async () => {
    const { price, lower, warnings, diagnostics } = await priceOne({
      ...study({ spot: 80 }, { maturity: 0.05 }),
      tolerance: 0.1,
    });
    expect(price).toBe(0);
    expect(lower.stdError).toBeGreaterThan(0);
    expect(warnings).toEqual([expect.stringMatching(/^None of \d+ paths ended in the money/)]);
    expect(diagnostics.american.dates).toBe(32);
  });

  it('is the reward itself deep in the money', async () => {
    expect((await priceOne(study({ spot: 20 }))).price).toBe(20);
  });
});
