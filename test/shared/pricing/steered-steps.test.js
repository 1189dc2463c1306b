import fc from 'fast-check';
import { expect, it } from 'vitest';
import { resolveProblem } from '../../../dist/shared/problem/problem.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { priceOne } from '../../support/pricing.js';

const one = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.04 };
const put = { type: 'put', strike: 60, maturity: 1, exercise: 'european' };

function problemsOf(model, contract, sampling) {
  const plain = validateStudy({ model, contract }).scenario(0).problem;
  return { plain, steered: resolveProblem({ ...plain.spec, sampling, steering: { floor: 1e-4, chance: 0.01 } }) };
}

const lengthsOf = ({ timeline }) => timeline.times.slice(1).map((_, step) => timeline.dt(step));
const datesOf = ({ timeline: { times, isDate, canExercise } }) =>
  times.flatMap((time, step) => (isDate[step] ? [[time, canExercise[step]]] : []));

it('steered steps shorten towards each date', () => {
  const lengths = lengthsOf(problemsOf(one, { ...put, exercise: 'bermudan', dates: 4 }).steered);
  expect(lengths.map((length) => 64 * length)).toEqual(Array(4).fill([7, 5, 3, 1]).flat());
});

it('they keep the dates, the dividends and the limit that a constant drift sets on a step', () => {
  const drawn = fc.record({
    dates: fc.integer({ min: 1, max: 7 }),
    paidOn: fc.integer({ min: 1, max: 364 }).map((day) => day / 365),
    drift: fc.constantFrom(-1, -3.5, -8),
  });
  const property = fc.property(drawn, ({ dates, paidOn, drift }) => {
    const { plain, steered } = problemsOf(
      { ...one, discreteDividends: [{ time: paidOn, amount: 2 }] },
      { ...put, exercise: 'bermudan', dates },
      { drifts: [drift], shares: [1], chance: 0.01, likelihoodCap: 2 },
    );
    const { timeline, model } = steered;
    expect(datesOf(steered)).toEqual(datesOf(plain));
    expect(timeline.times[timeline.nearest(paidOn)]).toBeCloseTo(paidOn, 9);
    expect(Math.max(...lengthsOf(steered))).toBeLessThan(1.0001 * model.stepLimit.years);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

const variance = { variance: 0.04, longVariance: 0.04, meanReversion: 1, volOfVariance: 0.3 };

it.each([
  ['under `maxStep`', { ...one, maxStep: 1 / 16 }, put],
  ['where they are inexact', { type: 'heston', spot: 100, rate: 0.04, ...variance, spotVarianceCorrelation: 0 }, put],
  ['under jumps', { ...one, type: 'merton', jumpIntensity: 0.2, jumpMean: -0.4, jumpVolatility: 0.2 }, put],
  ['for an average', one, { ...put, underlying: 'time-average' }],
])('they stay even %s', (_, model, contract) => {
  const lengths = lengthsOf(problemsOf(model, contract).steered);
  expect(Math.max(...lengths)).toBeCloseTo(Math.min(...lengths), 9);
});

it('they leave a far put less noise than as many even ones', async () => {
  const [tapered, even] = await Promise.all(
    [{}, { maxStep: 1 / 16 }].map(async (steps) => {
      const model = { ...one, assets: 3, correlation: 0.5, ...steps };
      const method = { trainingPaths: 8192, primalPaths: 16_384 };
      const { lower, diagnostics } = await priceOne({
        model,
        contract: { ...put, underlying: 'max', strike: 75 },
        method,
      });
      expect(diagnostics.sampling.steered).toBe(true);
      return lower.stdError;
    }),
  );
  expect(tapered).toBeLessThan(0.8 * even);
});
