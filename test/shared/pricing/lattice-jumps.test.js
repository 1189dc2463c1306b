import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { latticesFor } from '../../../dist/shared/pricing/continuous/lattice/choices.js';
import { sizesOf } from '../../../dist/shared/pricing/continuous/lattice/jumps.js';
import { NOISE } from '../../support/bounds.js';
import { expectWithin, problemOf, solve, study } from '../../support/lattice.js';
import { inlineExecutor, priceOne } from '../../support/pricing.js';
import { putOnBest } from '../../support/truths.js';

const thousandths = (min, max) => fc.integer({ min, max }).map((x) => x / 1000);
const pairOf = (item) => fc.tuple(item, item);

const AT_THE_END = { firstExercise: 1 - 1e-8 };

it("a jump's sizes have its mean and variance, however narrow it is beside the nodes", () => {
  const laws = fc.record({ intensity: fc.constant(1), mean: thousandths(-900, 300), deviation: thousandths(0, 300) });
  const property = fc.property(laws, thousandths(5, 100), thousandths(10, 300), (law, spacing, scale) => {
    const sizes = sizesOf(law, spacing, scale);
    const moment = (power) =>
      sizes.reduce((total, { nodes, chance }) => total + chance * (nodes * spacing - law.mean) ** power, 0);
    expect(moment(0)).toBeCloseTo(1, 12);
    expect(Math.abs(moment(1))).toBeLessThan(1e-4 * law.deviation + 1e-12);
    expect(Math.abs(moment(2) - law.deviation ** 2)).toBeLessThan(1e-3 * law.deviation ** 2 + 1e-12);
  });
  fc.assert(property, { seed: 1 });
});

describe('a lattice with jumps', () => {
  it('holds the European on a pair where exercise opens at the end (quadrature)', () => {
    const drawn = fc.record({
      type: fc.constant('merton'),
      spot: pairOf(fc.integer({ min: 90, max: 110 })),
      volatility: pairOf(thousandths(150, 450)),
      correlation: thousandths(0, 800),
      rate: thousandths(0, 60),
      jumpIntensity: thousandths(50, 1500),
      jumpMean: thousandths(-150, 150),
      jumpVolatility: thousandths(0, 150),
    });
    const property = fc.property(drawn, (model) => {
      const truth = putOnBest(model, { strike: 105, maturity: 1 });
      expectWithin(solve(model, { strike: 105, ...AT_THE_END }), truth, { slack: 3e-4, widest: 0.002 });
    });
    fc.assert(property, { seed: 1, numRuns: 5 });
  });

  it('holds it on three assets, whose curves turn the heights between landings (quadrature on their totals)', () => {
    const jumps = { type: 'merton', jumpIntensity: 0.5, jumpMean: -0.1, jumpVolatility: 0.1 };
    const flat = { ...jumps, spot: [100, 95, 104], volatility: [0.25, 0.3, 0.35], correlation: 0, rate: 0.03 };
    const volatility = [0.3, 0.2, 0.4].map((first, i) => ({ times: [0.4, 1], implied: [first, flat.volatility[i]] }));
    const truth = putOnBest(flat, { strike: 110, maturity: 1 });
    expectWithin(solve({ ...flat, volatility }, { strike: 110, ...AT_THE_END }), truth, { slack: 3e-4, widest: 0.01 });
  });

  it("is the put with rare crashes of d'Halluin, Forsyth and Labahn (2004) where the other price is far lower", () => {
    const crashes = { type: 'merton', jumpIntensity: [0.1, 0], jumpMean: -0.9, jumpVolatility: 0.45 };
    const model = { ...crashes, spot: [100, 0.1], volatility: [0.15, 0.3], rate: 0.05 };
    expectWithin(solve(model, { maturity: 0.25 }), 3.24124, { slack: 0, widest: 0.002 });
  });

  /** True prices are by quadrature over the common factor and the counts of jumps. */
  it.each([
    {
      where: 'a crash leaves the heights before it leaves the spreads',
      assets: { spot: [75.6, 93.3], dividend: [0.168, 0.012], volatility: [0.34, 0.402], rate: 0.0314 },
      jumps: { jumpIntensity: [0.155, 0.107], jumpMean: [-0.751, -0.487], jumpVolatility: [0.361, 0.111] },
      terms: { strike: 100, maturity: 0.25 },
      correlation: 0.951,
      truth: 0.231513,
    },
    {
      where: "the leader's jumps are far wider than the spread's noise, and start off its centre",
      assets: { spot: [100, 130], dividend: [0.5, 0], volatility: [0.3, 0.2], rate: 0.05 },
      jumps: { jumpIntensity: 1, jumpMean: -0.01, jumpVolatility: [0.1, 0] },
      terms: { strike: 70, maturity: 0.5 },
      correlation: 0.95,
      truth: 12.39317,
    },
  ])('holds a European call on the minimum where $where', ({ assets, jumps, terms, correlation, truth }) => {
    const contract = { type: 'call', underlying: 'min', ...terms, firstExercise: terms.maturity - 1e-8 };
    expectWithin(solve({ type: 'merton', ...assets, ...jumps, correlation }, contract), truth, {
      slack: 0,
      widest: 0.002,
    });
  });

  it('is the lattice without them where none is expected', () => {
    const model = { spot: [100, 95], volatility: 0.2, correlation: 0.3, rate: 0.05 };
    expect(solve({ ...model, type: 'merton', jumpIntensity: 0, jumpMean: -1, jumpVolatility: 1 })).toEqual(
      solve(model),
    );
  });

  it('is not tried where jumps reach hundreds of times as far as the noise', () => {
    const jumps = { type: 'merton', jumpIntensity: 1, jumpMean: -0.5, jumpVolatility: 0.5 };
    expect(latticesFor(problemOf({ ...jumps, assets: 3, spot: 100, volatility: 0.01, rate: 0 }))).toEqual([]);
  });
});

/** True prices are from bench/crosscheck/reference, and good to 0.03%. */
it.each([
  { type: 'put', underlying: 'max', strike: 95, truth: 3.8258 },
  { type: 'call', underlying: 'min', strike: 100, truth: 4.5028 },
])('an American $type on the $underlying of two that jump is priced on lattices', async ({ truth, ...terms }) => {
  const assets = { spot: [103, 96], volatility: [0.3, 0.2], dividend: [0.01, 0.04], correlation: 0.4 };
  const jumps = { jumpIntensity: [0.8, 0.3], jumpMean: [-0.15, 0.1], jumpVolatility: [0.2, 0.12] };
  const executor = inlineExecutor();
  const found = await priceOne(study({ type: 'merton', ...assets, ...jumps, rate: 0.05 }, terms), executor);
  expect(executor.shards.map(({ kind }) => kind)).not.toContain('continuous.ladder');
  expect(Math.abs(found.price - truth)).toBeLessThan(found.diagnostics.american.allowance + 3e-4 * truth);
  expect(found.lower.value + NOISE * found.lower.stdError).toBeLessThan(truth);
  expect(found.warnings).toEqual([]);
});
