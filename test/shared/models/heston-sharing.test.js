import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arena } from '../../../dist/shared/kernels/paths.js';
import { sharingTable } from '../../../dist/shared/models/heston-sharing.js';
import { estimateOf, mergeMoments, momentsOf, NO_MOMENTS } from '../../../dist/shared/numerics/moments.js';
import { Simulation } from '../../../dist/shared/problem/simulation.js';
import { validateStudy } from '../../../dist/shared/study/study.js';

const CORRELATION = 0.9;

/** The mean root of Heston's variance at a time, from its Laplace transform. */
function meanVolatility({ variance, longVariance, meanReversion, volOfVariance }, time) {
  const decay = Math.exp(-meanReversion * time);
  const scale = (volOfVariance ** 2 * (1 - decay)) / (2 * meanReversion);
  const shape = (2 * meanReversion * longVariance) / volOfVariance ** 2;
  let total = 0;
  for (let logarithm = -30; logarithm < 40; logarithm += 0.1) {
    const s = Math.exp(logarithm);
    total += -Math.expm1(-shape * Math.log1p(scale * s) - (variance * decay * s) / (1 + scale * s)) / Math.sqrt(s);
  }
  return (0.1 * total) / (2 * Math.sqrt(Math.PI));
}

/** The integral over the first year. */
const integral = (valueAt) =>
  Array.from({ length: 200 }, (_, i) => valueAt((i + 0.5) / 200) / 200).reduce((a, b) => a + b);

/** The mean of a function of two assets' prices after a year of eight steps. */
function simulatedMean(fields, ofPrices) {
  const { problem } = validateStudy({
    model: { type: 'heston', assets: 2, spot: 1, rate: 0, correlation: CORRELATION, maxStep: 0.125, ...fields },
    contract: { type: 'call', strike: 1, maturity: 1, exercise: 'european' },
  }).scenario(0);
  let moments = NO_MOMENTS;
  arena.scope(() => {
    const simulation = new Simulation(problem);
    for (const batch of simulation.batches({ seed: 1, stage: 'test', first: 0, count: 2_000_000 })) {
      simulation.start(batch);
      for (let step = 0; step < problem.timeline.steps; step++) simulation.advance(step);
      const [first, second] = simulation.model.prices.map((row) => simulation.block.read(row));
      moments = mergeMoments(moments, momentsOf(first.map((price, path) => ofPrices(price, second[path]))));
    }
  });
  return estimateOf(moments);
}

const VARIANCE = 0.05;
const centred = (price) => Math.log(price) + VARIANCE / 2;
const covariance = (fields) => simulatedMean(fields, (first, second) => centred(first) * centred(second));

/** The share of a covariance that steps this long may miss. */
const STEP_ERROR = 0.006;

function expectCovariance(estimate, exact) {
  expect(Math.abs(estimate.value - exact)).toBeLessThan(STEP_ERROR * exact + 3 * estimate.stdError);
}

describe.each([
  ['stays clear of zero', { meanReversion: 3, volOfVariance: 0.3 }],
  ['touches zero', { meanReversion: 2, volOfVariance: 0.6 }],
  ['lingers at zero', { meanReversion: 0.6, volOfVariance: 0.8 }],
])('on long steps, a Heston asset whose variance %s', (_, fields) => {
  const process = { variance: VARIANCE, longVariance: VARIANCE, ...fields };

  it('covaries with its like by the square of its mean volatility', () => {
    const exact = CORRELATION * integral((time) => meanVolatility(process, time) ** 2);
    expectCovariance(covariance({ ...process, spotVarianceCorrelation: 0 }), exact);
  });

  it.each([-0.8, 0.5])('and leans by %d covaries with a lognormal one as Itô says', (rho) => {
    const { meanReversion, volOfVariance } = process;
    // A shock moves the variance too, and so the log price's drift for the rest of the year.
    const throughDrift = (time) =>
      (rho * volOfVariance * Math.expm1(-meanReversion * (1 - time))) / (2 * meanReversion);
    const loading = integral((time) => meanVolatility(process, time) * (1 + throughDrift(time)));
    const pair = { ...process, volOfVariance: [volOfVariance, 0], spotVarianceCorrelation: rho };
    expectCovariance(covariance(pair), CORRELATION * Math.sqrt(VARIANCE) * loading);
  });
});

it('a table of sharing holds correlations and splits, whatever the process', () => {
  const fellers = fc.oneof(fc.constantFrom(0, 1e-30, 1e30), fc.double({ min: 0, max: 20, noNaN: true }));
  const rhos = fc.oneof(fc.constantFrom(-1, 0, 1), fc.double({ min: -1, max: 1, noNaN: true }));
  const isInRange = (entry, i) => entry >= -1 && entry <= (i % 2 ? Math.SQRT2 : 1);
  fc.assert(
    fc.property(fellers, rhos, (feller, rho) => sharingTable(feller, rho).every(isInRange)),
    { seed: 1 },
  );
});
