import { describe, expect, it } from 'vitest';
import { evenGrid, exerciseGrid, thinned } from '../../../dist/shared/pricing/continuous/grid.js';
import { roughLaw, SMOOTH, weightsOf } from '../../../dist/shared/pricing/continuous/ladder/laws.js';
import { roughnessOf } from '../../../dist/shared/pricing/continuous/smoothness.js';
import { validateStudy } from '../../../dist/shared/study/study.js';

function problemOf(model, contract) {
  const terms = contract?.payoff ? { type: 'custom' } : { type: 'put', strike: 100 };
  return validateStudy({
    model: { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05, ...model },
    contract: { ...terms, maturity: 1, exercise: 'american', ...contract },
  }).scenario(0).problem;
}

const INSTANT = 1e-6;
const exDates = (...times) => ({ discreteDividends: times.map((time) => ({ time, amount: 1 })) });

describe('an exercise grid', () => {
  it.each([
    ["a curve's knots", { rate: { times: [0.123, 1], values: [0.01, 0.05] } }, {}, [0.123]],
    ['ex-dates', exDates(0.31, 1), {}, [0.31 - INSTANT, 0.31, 1 - INSTANT, 1]],
    ['fixings', {}, { underlying: 'time-average', fixings: [0.41, 0.9] }, [0.41 - INSTANT, 0.41, 0.9]],
    ['the end of a lock-out', {}, { firstExercise: 0.37 }, [0.37]],
    ['both sides of a step', {}, { payoff: 'S[1] - if(2 * t > 0.56, 80, 90)' }, [0.28 - INSTANT, 0.28 + INSTANT]],
    ['a single moment', {}, { payoff: '(t == 0.777) * S[1]' }, [0.777]],
    ['a short window', {}, { payoff: '(abs(t - 0.3) < 0.0001) * S[1]' }, [0.2999, 0.3, 0.3001]],
    ['a step at either end', {}, { payoff: '(t > 0) * (t < 1) * S[1]' }, [INSTANT, 1 - INSTANT]],
  ])('holds %s', (_, model, contract, times) => {
    const problem = problemOf(model, contract);
    for (const grid of [exerciseGrid(problem, 4), evenGrid(problem, 4)]) {
      for (const time of times) expect(grid).toContainEqual(expect.closeTo(time, 9));
      expect([grid[0], grid.at(-1)]).toEqual([contract.firstExercise ?? 0, 1]);
    }
  });

  it('is nested in those with more pieces', () => {
    const problem = problemOf({ rate: 0.3, ...exDates(0.31, 0.32) });
    const coarse = exerciseGrid(problem, 6).map((time) => expect.closeTo(time, 12));
    expect(thinned(problem, exerciseGrid(problem, 6, 4), 4)).toEqual(coarse);
  });

  it('is dense early at a high carry, and late far from the money', () => {
    expect(exerciseGrid(problemOf({ rate: '200%' }), 16)[4]).toBeLessThan(0.1);
    expect(exerciseGrid(problemOf({ spot: 200 }), 16)[8]).toBeGreaterThan(0.65);
  });

  it('keeps only the largest of very many dividends', () => {
    const small = Array.from({ length: 500 }, (_, i) => ({ time: (i + 0.5) / 500, amount: 0.01 }));
    const grid = exerciseGrid(problemOf({ discreteDividends: [...small, { time: 0.9, amount: 5 }] }), 4);
    expect(grid).toContain(0.9);
    expect(grid.length).toBeLessThan(140);
  });
});

describe('the law of a shortfall', () => {
  it.each([
    [{ type: 'call', underlying: 'min' }, 'ridge'],
    [{ type: 'put', underlying: 'max' }, 'ridge'],
    [{ type: 'call', underlying: 'max' }, 'smooth'],
    [{ payoff: 'max(S) - if(t < 0.5, 90, 100)' }, 'smooth'],
    [{ payoff: '100 - 2 * min(S)' }, 'smooth'],
    [{ payoff: 'abs(S[1] - S[2])' }, 'smooth'],
    [{ payoff: '10 - abs(S[1] - S[2])' }, 'ridge'],
    [{ payoff: 'min(mean(S), 120) - 100' }, 'ridge'],
    [{ payoff: 'largest(S, 2) - 100' }, 'ridge'],
    [{ payoff: '(t - 2) * max(S) + 300' }, 'ridge'],
    [{ payoff: 'S[1] > S[2]' }, 'jump'],
    [{ payoff: 'if(S[1] > 90, min(S), 0)' }, 'jump'],
  ])('of %j is that of: %s', (contract, roughness) => {
    expect(roughnessOf(problemOf({ assets: 3 }, contract))).toBe(roughness);
  });

  it.each([
    ['smooth', SMOOTH, [3.5], (ratio) => 0.7 * ratio],
    ['rough', roughLaw(1), [4, 15], (ratio) => 0.7 * Math.sqrt(ratio) - 0.1 * ratio],
  ])('is extrapolated exactly where it is %s', (_, law, ratios, shortfall) => {
    const parts = weightsOf(law, ratios).map((weight, i) => weight * (shortfall(ratios[i]) - shortfall(1)));
    expect(parts.reduce((a, b) => a + b)).toBeCloseTo(shortfall(1), 12);
  });

  /** Drops of random ridges on three to five assets, and what lattices found beyond the grid, in per cent of the price. */
  it.each([
    { periods: 64, nearest: 3.82, extrapolated: 3.9, shortfall: 3.62 },
    { periods: 64, nearest: 3, extrapolated: 2.99, shortfall: 2.69 },
    { periods: 64, nearest: 2.92, extrapolated: 2.95, shortfall: 2.59 },
    { periods: 64, nearest: 8.86, extrapolated: 10.03, shortfall: 10.32 },
    { periods: 96, nearest: 3.07, extrapolated: 3.02, shortfall: 2.88 },
    { periods: 256, nearest: 2.94, extrapolated: 2.93, shortfall: 2.95 },
  ])('is within the margins where $nearest is the drop on $periods periods', (drops) => {
    const { likely, below, above } = roughLaw(3).extrapolate({ ...drops, ratio: 4 });
    expect(likely - below).toBeLessThan(drops.shortfall);
    expect(likely + above).toBeGreaterThan(drops.shortfall);
  });
});
