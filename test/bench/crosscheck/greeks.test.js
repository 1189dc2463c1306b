import { describe, expect, it } from 'vitest';
import { meetsGreekTargets, scoreGreeks } from '../../../dist/bench/crosscheck/greeks/score.js';
import { summariseGreeks } from '../../../dist/bench/crosscheck/greeks/summary.js';
import { asset, infix } from '../../../dist/bench/crosscheck/reference/formula.js';
import { referenceGreeks } from '../../../dist/bench/crosscheck/reference/greeks.js';
import * as truth from '../../support/truths.js';
import { market, modelOf } from './support.js';

const EUROPEAN = { type: 'call', strike: 100, maturity: 1, exercise: 'european' };
/** A share of each Greek, and well under the product's standard errors. */
const ACCURACY = 3e-3;

function expectGreeks(model, contract, exact) {
  const greeks = new Map(referenceGreeks({ model, contract }).map((greek) => [greek.path.join('.'), greek]));
  for (const [path, value] of Object.entries(exact)) {
    expect(Math.abs(greeks.get(path).value / value - 1), path).toBeLessThan(ACCURACY);
  }
}

/** The derivative of a closed form at zero. */
const slope = (priceAt) => (priceAt(1e-3) - priceAt(-1e-3)) / 2e-3;

describe('the reference', () => {
  it("has every Greek of Margrabe's exchange option", () => {
    const exchange = ({ a = 0, b = 0, volatility = 0, correlation = 0, time = 0, dividend = 0 }) => {
      const [own, left] = [0.3 + volatility, 1 - time];
      const variance = own ** 2 + 0.04 - 0.4 * own * (0.4 + correlation);
      return truth.black(1, 100 + a, (95 + b) * Math.exp(-dividend * left), Math.sqrt(variance * left));
    };
    const by = (input) => slope((move) => exchange({ [input]: move }));
    const gamma = (exchange({ a: 0.5 }) - 2 * exchange({}) + exchange({ a: -0.5 })) / 0.25;
    expectGreeks(
      modelOf(2, { spot: [100, 95], volatility: [0.3, 0.2], correlation: 0.4 }),
      { ...EUROPEAN, weights: [1, -1], strike: 0 },
      {
        'delta.0': by('a'),
        'delta.1': by('b'),
        'gamma.0.0': gamma,
        'gamma.0.1': (-gamma * 100) / 95,
        'gamma.1.1': gamma * (100 / 95) ** 2,
        'vega.0': by('volatility'),
        theta: by('time'),
        'correlation.0.1': by('correlation'),
        'dividend.1': by('dividend'),
      },
    );
  });

  it('shortens a step that reaches over the rate at which early exercise begins', () => {
    const terms = { spot: 100, volatility: 0.2, rate: -0.003, dividend: 0, strike: 150, maturity: 1 };
    const model = modelOf(1, { spot: [100], volatility: [0.2], rate: terms.rate, dividend: [0] });
    const contract = { type: 'put', strike: 150, maturity: 1, exercise: 'bermudan', dates: 4 };
    expectGreeks(model, contract, {
      rho: slope((move) => truth.blackScholes(-1, { ...terms, rate: terms.rate + move })),
    });
  });

  it("has Merton's rho and parameters", () => {
    const jumps = { jumpIntensity: 1, jumpMean: -0.1, jumpVolatility: 0.15 };
    const terms = { ...market, strike: 100, ...jumps };
    const by = (field) => slope((move) => truth.merton(1, { ...terms, [field]: terms[field] + move }));
    const lists = Object.fromEntries(Object.entries(jumps).map(([field, value]) => [field, [value]]));
    const parameters = Object.fromEntries(Object.keys(jumps).map((field) => [`parameters.${field}.0`, by(field)]));
    expectGreeks(modelOf(1, { type: 'merton', ...lists }), EUROPEAN, { rho: by('rate'), ...parameters });
  });

  it("moves the root of Heston's variance for vega", () => {
    const fields = {
      variance: 0.09,
      longVariance: 0.04,
      meanReversion: 2,
      volOfVariance: 0.6,
      spotVarianceCorrelation: -0.7,
    };
    const callAt = (moved) => truth.hestonCall({ ...market, strike: 100, ...fields, ...moved });
    expectGreeks(modelOf(1, { type: 'heston', ...fields }), EUROPEAN, {
      'vega.0': slope((move) => callAt({ variance: (0.3 + move) ** 2 })),
      'parameters.volOfVariance.0': slope((move) => callAt({ volOfVariance: 0.6 + move })),
    });
  });

  it('matches a separate quadrature on a Bermudan put written as a term sheet', () => {
    const events = [{ dates: { from: 0.25, to: 1, count: 4 }, exercise: infix(100, '-', asset(0)) }];
    const exact = { 'delta.0': -0.487806, 'gamma.0.0': 0.022136, 'vega.0': 35.086561, theta: -1.816916 };
    expectGreeks(modelOf(1, { spot: [95], volatility: [0.25], rate: 0.08 }), { type: 'term-sheet', events }, exact);
  });

  it('matches separate finite differences just outside the boundary of exercise', () => {
    const put = { type: 'put', strike: 40, maturity: 1, exercise: 'american' };
    expectGreeks(modelOf(1, { spot: [33.2], rate: 0.06 }), put, { 'delta.0': -0.9688, 'vega.0': 1.419, rho: -1.562 });
  });
});

describe('scoring', () => {
  const outcome = (estimate) =>
    scoreGreeks({ name: 'made-up-1', family: 'made-up' }, [{ path: ['gamma', 0, 1], value: 1, error: 0.1 }], {
      greeks: { gamma: [[null, estimate]] },
      warnings: [],
      seconds: 1,
    });
  const [near, far] = [outcome({ value: 1.25, stdError: 0.1 }), outcome({ value: 0.6, stdError: 0.1 })];
  const holding = Array(9).fill(near);

  it("measures a miss in standard errors, beyond the reference's error", () => {
    expect(near.comparisons[0].miss).toBeCloseTo(1.5);
    expect(summariseGreeks([...holding, far])).toMatch(/gamma +10 +90\.0% +3\.0/);
  });

  it.each([
    ['one miss in ten', [far], true],
    ['more misses', [far, far], false],
    ['wrong values that claim no error', Array(2).fill(outcome({ value: 0, stdError: 0 })), false],
    ['a Greek that is not given', [outcome(null)], false],
  ])('judges a run with %s', (_, others, isMet) => {
    expect(meetsGreekTargets([...holding, ...others])).toBe(isMet);
  });
});
