import fc from 'fast-check';
import { expect, it } from 'vitest';
import { arena } from '../../../../dist/shared/kernels/paths.js';
import { proxyToday } from '../../../../dist/shared/methods/regression/basis/proxy-today.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';
import { expectNear } from '../../../support/bounds.js';
import { priceOne } from '../../../support/pricing.js';
import { blackScholes, putOnBest } from '../../../support/truths.js';

function proxyOf(model, terms) {
  const contract = { type: 'put', underlying: 'max', exercise: 'european', ...terms };
  const { problem } = validateStudy({ model: { type: 'black-scholes', ...model }, contract }).scenario(0);
  return arena.scope(() => proxyToday(problem)) * problem.level;
}

const markets = fc
  .record({
    legs: fc.array(fc.tuple(fc.integer({ min: 90, max: 110 }), fc.constantFrom(0.15, 0.25, 0.45)), {
      minLength: 2,
      maxLength: 30,
      size: 'max',
    }),
    correlation: fc.constantFrom(0, 0.1, 0.4, 0.8, 0.95),
  })
  .map(({ legs, correlation }) => ({
    spot: legs.map(([spot]) => spot),
    volatility: legs.map(([, volatility]) => volatility),
    correlation,
    rate: 0,
  }));

it('is within a factor of two of a put on the best of several, from deep in the money to the far tail', () => {
  const property = fc.property(markets, fc.integer({ min: 80, max: 180 }), (model, strike) => {
    const terms = { strike, maturity: 0.5 };
    const exact = putOnBest(model, terms);
    fc.pre(exact > 1e-7);
    expect(Math.abs(Math.log2(proxyOf(model, terms) / exact))).toBeLessThan(1);
  });
  fc.assert(property, { seed: 1, numRuns: 40, endOnFailure: true });
});

// Values are measured in the proxy's, so one that saw a chance there would swamp the price.
it('sees nothing in such a put once a leg is hopelessly far out', () => {
  const property = fc.property(markets, fc.constantFrom(0.0005, 0.002), (model, maturity) => {
    expect(proxyOf(model, { strike: 70, maturity })).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 1, numRuns: 40, endOnFailure: true });
});

it('serves a Heston variance that starts at zero and is not random', async () => {
  const [market, terms] = [
    { spot: 100, rate: 0.03 },
    { strike: 100, maturity: 1 },
  ];
  const variance = { variance: 0, longVariance: 0.09, meanReversion: 2, volOfVariance: 0, spotVarianceCorrelation: 0 };
  const { lower } = await priceOne({
    model: { type: 'heston', ...market, ...variance },
    contract: { type: 'put', exercise: 'european', ...terms },
  });
  const volatility = Math.sqrt(0.09 * (1 + Math.expm1(-2) / 2));
  expectNear(lower, blackScholes(-1, { ...market, ...terms, volatility }));
});

it('serves a Heston variance that falls to zero whenever the price rises, and so caps it', async () => {
  const variance = { variance: 0.04, longVariance: 0, meanReversion: 8, volOfVariance: 1, spotVarianceCorrelation: -1 };
  const { status, interval } = await priceOne({
    model: { type: 'heston', spot: 100, rate: 0, ...variance },
    contract: { type: 'call', strike: 200, maturity: 0.25, exercise: 'european' },
    budget: 0.1,
  });
  // The price cannot pass 100 exp(variance ÷ volOfVariance).
  expect(status).toBe('done');
  expect(interval[0]).toBe(0);
  expect(interval[1]).toBeLessThan(0.01);
});

// Cells that follow the lead and the proxy itself leave about 0.08%.
it('finds where a call on the best of two that jump is held, to a gap under 0.05%', async () => {
  const jumps = { jumpIntensity: 0.5, jumpMean: -0.1, jumpVolatility: 0.1 };
  const { price, diagnostics } = await priceOne({
    model: { type: 'merton', spot: 100, dividend: 0.05, rate: 0.03, volatility: [0.2, 0.35], ...jumps },
    contract: { type: 'call', underlying: 'max', strike: 100, maturity: 0.5, exercise: 'bermudan', dates: 12 },
    method: { type: 'regression', trainingPaths: 32_768, primalPaths: 8192, dualPaths: 2048, subPaths: 128 },
  });
  expect(diagnostics.gap).toBeLessThan(5e-4 * price);
});

// A horizon that came nearer with the dates leaves half as much noise again on the finer grid.
it('leaves a put on the best of several no noisier a path when its dates are far closer', async () => {
  const [coarse, fine] = await Promise.all(
    [16, 192].map(async (dates) => {
      const { lower } = await priceOne({
        model: { type: 'black-scholes', spot: 100, assets: 4, volatility: 0.3, rate: 0.02, correlation: 0.7 },
        contract: { type: 'put', underlying: 'max', strike: 95, maturity: 1, exercise: 'bermudan', dates },
        method: { type: 'regression', trainingPaths: 4096, primalPaths: 8192, dualPaths: 16, subPaths: 16 },
      });
      return lower.stdError / lower.value;
    }),
  );
  expect(fine).toBeLessThan(coarse);
});
