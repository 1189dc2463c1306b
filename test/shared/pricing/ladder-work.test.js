import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createContext } from '../../../dist/shared/methods/context.js';
import { roughLaw, SMOOTH } from '../../../dist/shared/pricing/continuous/ladder/laws.js';
import { planAfter } from '../../../dist/shared/pricing/continuous/ladder/plan.js';
import { mayBeRough } from '../../../dist/shared/pricing/continuous/smoothness.js';
import { SECOND } from '../../../dist/shared/shards/split.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectInterval } from '../../support/bounds.js';
import { budgetsNamedIn, priceOne } from '../../support/pricing.js';

const market = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.06, correlation: 0.3 };
const american = { maturity: 1, exercise: 'american' };

const CONTRACTS = {
  smooth: { type: 'put', underlying: 'basket', strike: 100 },
  ridge: { type: 'put', underlying: 'max', strike: 100 },
  jump: { type: 'custom', payoff: 'mean(S) <= 85' },
};

/** The plan after a pilot that found a price of 1, with that `drop` to the next grid and that `deviation` of a path. */
function planOf({ kind, assets, drop, deviation }, budget) {
  const study = { model: { ...market, assets }, contract: { ...CONTRACTS[kind], ...american } };
  const { problem } = validateStudy(study).scenario(0);
  const law = mayBeRough(problem) ? roughLaw(assets) : SMOOTH;
  const [periods, extrapolated] = law === SMOOTH ? [16, drop / 3] : [64, drop];
  const drops = { nearest: drop, ratio: 4, extrapolated, lateness: 0, periods, evenPeriods: periods };
  const measured = {
    held: { value: 1, stdError: 0 },
    deviation,
    modelSteps: 0,
    rewardToday: 0,
    drops,
    beyond: law.extrapolate(drops),
    policyWeight: law === SMOOTH ? 1 / 3 : 5 / 3,
  };
  const context = createContext({ problem, seed: 1, tolerance: 0.005, budget });
  return planAfter(context, { law, periods: law.choices[0] }, measured);
}

describe("a ladder's plan", () => {
  const pilots = fc.record({
    kind: fc.constantFrom(...Object.keys(CONTRACTS)),
    assets: fc.constantFrom(2, 5, 10, 30),
    drop: fc.integer({ min: 1, max: 80 }).map((thousandths) => thousandths / 1000),
    deviation: fc.integer({ min: 2, max: 60 }).map((hundredths) => hundredths / 100),
  });

  it('reaches for the tolerance within the budget that it names, and names more than one that fell short', () => {
    const property = fc.property(pilots, fc.constantFrom(0.1, 2, 30), (pilot, seconds) => {
      const { isReachable, need } = planOf(pilot, seconds * SECOND);
      fc.pre(!isReachable && need.budget < Infinity);
      expect(need.budget).toBeGreaterThan(seconds * SECOND);
      expect(planOf(pilot, need.budget).isReachable).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('gives up a ridge that would take many minutes, on a grid that its small budget can fit well', () => {
    const pilot = { kind: 'ridge', assets: 10, drop: 0.055, deviation: 0.2 };
    const plan = planOf(pilot);
    expect(plan.isReachable).toBe(false);
    expect(plan.need.budget).toBeGreaterThan(120 * SECOND);
    expect(plan.periods).toBeLessThan(planOf(pilot, plan.need.budget).periods);
  });

  it('pursues a barrier on the same drops, as its policy is easy to learn', () => {
    const pilot = { assets: 3, drop: 0.055, deviation: 0.4 };
    expect(planOf({ ...pilot, kind: 'ridge' }).isReachable).toBe(false);
    expect(planOf({ ...pilot, kind: 'jump' }).isReachable).toBe(true);
  });

  it('leaves a smooth payoff to the limit on work, however noisy', () => {
    const plan = planOf({ kind: 'smooth', assets: 30, drop: 0.01, deviation: 5 });
    expect(plan.need.budget).toBeGreaterThan(120 * SECOND);
    expect(plan.isReachable).toBe(true);
  });
});

describe('the budget that a warning names', () => {
  it.each([
    ['a ridge (bench/crosscheck/reference)', { assets: 2 }, { type: 'custom', payoff: 'min(S) - 100' }, 0.01, 5.5824],
    [
      "a put on two assets that move as one (QuantLib's fixed-point engine)",
      { assets: 2, spot: 36, correlation: 1 },
      { type: 'put', strike: 40 },
      0.0007,
      4.48667,
    ],
  ])('meets the tolerance of %s', async (_, model, contract, tolerance, truth) => {
    const within = (budget) =>
      priceOne({ model: { ...market, ...model }, contract: { ...contract, ...american }, tolerance, budget });
    const tooSmall = 0.1;
    const budgets = budgetsNamedIn(await within(tooSmall));
    expect(budgets.length).toBeGreaterThan(0);
    expect(Math.min(...budgets)).toBeGreaterThan(tooSmall);
    const result = await within(Math.max(...budgets));
    expect(result.warnings).toEqual([]);
    expectInterval(result, truth, 2e-5 * truth);
  });
});
