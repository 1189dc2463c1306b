import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arena } from '../../../../dist/shared/kernels/paths.js';
import { Observer } from '../../../../dist/shared/methods/regression/basis/observer.js';
import { estimateOf, mergeMoments, momentsOf, NO_MOMENTS } from '../../../../dist/shared/numerics/moments.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';
import { expectBrackets, NOISE } from '../../../support/bounds.js';
import { priceOne } from '../../../support/pricing.js';
import { bermudan, blackScholes } from '../../../support/truths.js';

const heston = { variance: 0.01, longVariance: 0.01, meanReversion: 1, volOfVariance: 0.2 };

// Little noise, so that waiting gains next to nothing beyond the carry, and a wrong proof would show as a loss.
const MODELS = [
  { type: 'black-scholes', volatility: 0.02 },
  { type: 'bachelier', volatility: 2 },
  { type: 'merton', volatility: 0.02, jumpIntensity: 1, jumpMean: -0.02, jumpVolatility: 0.01 },
  { type: 'heston', ...heston, spotVarianceCorrelation: -0.5 },
];

const observerOf = (study) => new Observer(validateStudy(study).scenario(0).problem);

/** By date: what the paths that must wait gain by exercising on the next date instead. */
function gainsOfWaiting(study) {
  return arena.scope(() => {
    const observer = observerOf(study);
    const { simulation } = observer;
    const { block, option, problem } = simulation;
    const gains = [];
    for (const batch of simulation.batches({ seed: 1, stage: 'test', first: 0, count: 2048 })) {
      simulation.start(batch);
      let waiting = [];
      problem.timeline.canExercise.forEach((isDate, step) => {
        if (step > 0) simulation.advance(step - 1);
        if (step < problem.timeline.steps) observer.look(step);
        if (!isDate) return;
        const [rewards, mustWait] = [option.reward, observer.mustWait].map((row) => Array.from(block.read(row)));
        const own = waiting.map(([path, reward]) => rewards[path] - reward);
        if (own.length > 0) gains[step] = mergeMoments(gains[step] ?? NO_MOMENTS, momentsOf(own));
        waiting = rewards.flatMap((reward, path) => (mustWait[path] ? [[path, reward]] : []));
      });
    }
    return gains.filter(({ count }) => count >= 30).map(estimateOf);
  });
}

const rates = fc.constantFrom(-0.05, 0, 0.04, 0.15);
const curves = fc.oneof(
  rates,
  fc.tuple(rates, rates).map((values) => ({ times: [0.4, 1], values })),
);
const dividend = fc.record({
  asset: fc.constantFrom(1, 2),
  time: fc.constantFrom(0.25, 0.6, 1),
  amount: fc.constant(6),
});
const options = fc.constantFrom(
  { type: 'call', strike: 70 },
  { type: 'put', strike: 130 },
  { type: 'call', underlying: 'max', strike: 90 },
  { type: 'put', underlying: 'min', strike: 110 },
  { type: 'call', weights: [1, -1], strike: -40 },
  { type: 'put', weights: [2, -1], strike: 150 },
);

describe('a path that must wait for its carry', () => {
  it('loses nothing by it, on any curves, dividends and spread', () => {
    const market = fc.record({
      rate: curves,
      dividend: fc.tuple(curves, curves),
      discountSpread: fc.constantFrom(0, 0.05),
      discreteDividends: fc.array(dividend, { maxLength: 1 }),
    });
    let checked = 0;
    const property = fc.property(fc.constantFrom(...MODELS), market, options, (model, terms, option) => {
      const contract = { ...option, maturity: 1, exercise: 'bermudan', dates: 4 };
      for (const gain of gainsOfWaiting({ model: { ...model, ...terms, spot: [95, 105] }, contract })) {
        expect(gain.value).toBeGreaterThan(-NOISE * gain.stdError);
        checked++;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150, endOnFailure: true });
    expect(checked).toBeGreaterThan(150);
  });

  const process = { mean: 0.1, meanReversion: 2, volatility: 0.5, marketCorrelation: -0.5 };
  const quanto = { rate: 0.01, fxVolatility: 0.2, fxCorrelation: 0.5 };
  it.each([
    ['a knock-out', MODELS[0], { knockOut: { above: 150 } }],
    ['a call on a minimum', MODELS[0], { underlying: 'min' }],
    ['a quanto under a random volatility', { ...MODELS[3], quanto }, {}],
    [
      'a random rate',
      {
        type: 'stochastic-vol-rates',
        volatility: 0.2,
        marketCorrelation: 0.5,
        volatilityProcess: process,
        rateProcess: process,
      },
      {},
    ],
  ])('is not claimed for %s', (_, model, terms) => {
    const contract = { type: 'call', strike: 100, maturity: 1, exercise: 'bermudan', dates: 4, ...terms };
    const study = { model: { ...model, spot: [95, 105], rate: 0.05 }, contract };
    expect(arena.scope(() => observerOf(study).mustWait)).toBeUndefined();
  });
});

describe('an option whose holder is paid to wait', () => {
  const terms = { spot: 100, volatility: 0.15, maturity: 0.5, dates: 50 };
  const priceOf = (type, { spot, volatility, rate, dividend, ...contract }) =>
    priceOne({
      model: { type: 'black-scholes', spot, volatility, rate, dividend },
      contract: { type, exercise: 'bermudan', ...contract },
    });

  it.each([
    ['call', 1, { strike: 75, rate: 0.002, dividend: 0 }],
    ['put', -1, { strike: 130, rate: 0, dividend: 0.002 }],
  ])('is never exercised early, and has no gap: a %s', async (type, sign, own) => {
    const result = await priceOf(type, { ...terms, ...own });
    expectBrackets(result, blackScholes(sign, { ...terms, ...own }), { slack: 1e-4 });
    expect(result.diagnostics.gap).toBe(0);
    expect(Math.max(...result.diagnostics.exercise.probabilities.slice(0, -1))).toBe(0);
  });

  it.each([
    ['call', 1, { strike: 80, rate: 0.1, dividend: 0.08 }],
    ['call', 1, { strike: 85, rate: -0.05, dividend: -0.01 }],
    ['put', -1, { strike: 120, rate: 0.08, dividend: 0.1 }],
    ['put', -1, { strike: 115, rate: -0.04, dividend: -0.08 }],
  ])('is still exercised where the carry turns: a %s (%d) with %j', async (type, sign, own) => {
    const all = { ...terms, ...own, maturity: 2 };
    const truth = bermudan(sign, all);
    expect(truth).toBeGreaterThan(1.005 * blackScholes(sign, all));
    expectBrackets(await priceOf(type, all), truth, { slack: 1e-4 * truth });
  });
});
