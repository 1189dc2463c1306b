import fc from 'fast-check';
import { expect, it } from 'vitest';
import { drawPayoff } from '../../../../dist/bench/crosscheck/payoffs.js';
import { Random } from '../../../../dist/bench/crosscheck/random.js';
import { print } from '../../../../dist/bench/crosscheck/reference/formula.js';
import { arena } from '../../../../dist/shared/kernels/paths.js';
import { Observer } from '../../../../dist/shared/methods/regression/basis/observer.js';
import { estimateOf, mergeMoments, momentsOf, NO_MOMENTS } from '../../../../dist/shared/numerics/moments.js';
import { hasProxy } from '../../../../dist/shared/methods/regression/basis/proxy/eligible.js';
import { resolveProblem, withSubsteps } from '../../../../dist/shared/problem/problem.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';
import { expectNear } from '../../../support/bounds.js';
import { priceOne } from '../../../support/pricing.js';
import { blackScholes } from '../../../support/truths.js';

const process = { meanReversion: 2, volatility: 0.5, marketCorrelation: -0.5 };
const MODELS = {
  'black-scholes': { volatility: 0.25, correlation: 0.3 },
  bachelier: { volatility: 25, correlation: -0.1 },
  heston: {
    variance: 0.04,
    longVariance: 0.06,
    meanReversion: 1,
    volOfVariance: 0.5,
    spotVarianceCorrelation: -0.7,
    maxStep: 0.25,
  },
  merton: { volatility: 0.2, correlation: 0.5, jumpIntensity: 1.5, jumpMean: -0.1, jumpVolatility: 0.2 },
  'stochastic-vol-rates': {
    volatility: 0.2,
    marketCorrelation: 0.6,
    volatilityProcess: { mean: 0.3, ...process },
    rateProcess: { mean: 0.1, ...process },
    maxStep: 0.25,
  },
};

/** Each control variate's mean over all steps, in its own standard errors. */
function standardScores(problem) {
  return arena.scope(() => {
    const observer = new Observer(problem);
    const { simulation } = observer;
    let totals = observer.controlVariates.map(() => NO_MOMENTS);
    for (const batch of simulation.batches({ seed: 1, stage: 'test', first: 0, count: 20_000 })) {
      simulation.start(batch);
      for (let step = 0; step < problem.timeline.steps; step++) {
        observer.look(step);
        simulation.advance(step);
        observer.lookBack(step);
        totals = totals.map((total, i) =>
          mergeMoments(total, momentsOf(simulation.block.read(observer.controlVariates[i]))),
        );
      }
    }
    return totals.map(estimateOf).map(({ value, stdError }) => (value === 0 ? 0 : Math.abs(value) / stdError));
  });
}

it.each(Object.entries(MODELS))('control variates of generated payoffs have mean zero under %s', (type, fields) => {
  const property = fc.property(
    fc.nat(),
    fc.integer({ min: 1, max: 7 }),
    fc.constantFrom(1, 3),
    (seed, assets, substeps) => {
      const drawn = print(drawPayoff(new Random(String(seed)), { assets, level: 100, times: [0.5, 1] }));
      // Reading every asset takes the payoff to the signals for many.
      const payoff = seed % 2 === 0 ? drawn : `${drawn} + 0.01 * mean(S)`;
      const { problem } = validateStudy({
        model: { type, assets, spot: 100, rate: 0.05, ...fields },
        contract: { type: 'custom', payoff, maturity: 1, exercise: 'bermudan', dates: 4 },
      }).scenario(0);
      // Some 1,500 means are looked at, of which chance puts one beyond 5 once in a thousand runs.
      expect(Math.max(...standardScores(withSubsteps(problem, substeps)))).toBeLessThan(5);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40, endOnFailure: true });
});

const SUMS = {
  basket: { underlying: 'basket' },
  average: { underlying: 'time-average' },
  'seasoned average': { underlying: 'time-average', averagedFor: 0.5, averageSoFar: 90 },
  fixings: { underlying: 'time-average', fixings: [0.1, 0.5, 0.6, 1], pastFixings: [95] },
};
const MARKETS = [{}, { dividend: 0.04 }, { discreteDividends: [{ time: 0.4, amount: 6 }] }];

it.each(['black-scholes', 'heston', 'merton', 'stochastic-vol-rates'])(
  "the proxy's control variates have mean zero under %s",
  (type) => {
    const drawn = fc.record({
      assets: fc.constantFrom(1, 2, 5),
      sum: fc.constantFrom(...Object.values(SUMS)),
      market: fc.constantFrom(...MARKETS),
      side: fc.constantFrom('put', 'call'),
      strike: fc.integer({ min: 80, max: 125 }),
      substeps: fc.constantFrom(1, 3),
      // The last model's normals are never shifted.
      drift: type === 'stochastic-vol-rates' ? fc.constant(0) : fc.constantFrom(0, -1, 1),
    });
    const property = fc.property(drawn, ({ assets, sum, market, side, strike, substeps, drift }) => {
      const { spec } = validateStudy({
        model: { type, assets, spot: 100, rate: 0.05, ...MODELS[type], ...market },
        contract: { type: side, strike, maturity: 1, exercise: 'bermudan', dates: 4, ...sum },
      }).scenario(0).problem;
      const sampling = { drifts: Array(assets).fill(drift), shares: [1], chance: 0.01, likelihoodCap: 2 };
      const problem = resolveProblem(drift === 0 ? spec : { ...spec, sampling });
      expect(hasProxy(problem)).toBe(true);
      expect(Math.max(...standardScores(withSubsteps(problem, substeps)))).toBeLessThan(5);
    });
    fc.assert(property, { seed: 1, numRuns: 30, endOnFailure: true });
  },
);

const EXTREMES = [
  { type: 'call', underlying: 'min' },
  { type: 'put', underlying: 'max' },
  { type: 'call', underlying: 'max' },
  { type: 'put', underlying: 'min' },
];
const UNLIKE = {
  spot: [100, 92, 107],
  dividend: [0, 0.05, 0.02],
  correlation: [
    [1, 0.6, -0.2],
    [0.6, 1, 0.3],
    [-0.2, 0.3, 1],
  ],
};

it.each(['black-scholes', 'heston', 'merton'])(
  'those of extremes and of steered paths have it too, under %s',
  (type) => {
    const drawn = fc.record({
      assets: fc.constantFrom({ assets: 2 }, { assets: 6 }, UNLIKE),
      terms: fc.constantFrom(...EXTREMES, ...Object.values(SUMS).map((sum) => ({ type: 'put', ...sum }))),
      market: fc.constantFrom(...MARKETS),
      strike: fc.integer({ min: 80, max: 115 }),
      substeps: fc.constantFrom(1, 2),
      floor: fc.constantFrom(0, 1e-3, 1e-4),
    });
    const property = fc.property(drawn, ({ assets, terms, market, strike, substeps, floor }) => {
      const { spec } = validateStudy({
        model: { type, spot: 100, rate: 0.05, ...MODELS[type], maxStep: 0.125, ...market, ...assets },
        contract: { strike, maturity: 1, exercise: 'bermudan', dates: 4, ...terms },
      }).scenario(0).problem;
      const problem = resolveProblem({ ...spec, substeps, steering: floor ? { floor, chance: 0.01 } : undefined });
      fc.pre(hasProxy(problem));
      expect(Math.max(...standardScores(problem))).toBeLessThan(5);
    });
    fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
  },
);

const EIGHTHS = { from: 0.125, to: 1, count: 8 };
const touch = (when, more) => ({ type: 'term-sheet', events: [{ dates: EIGHTHS, when, redeem: 1, ...more }] });
const knockOut = (underlying, levels) => ({
  ...{ type: 'put', underlying, strike: 100, maturity: 1, exercise: 'bermudan', dates: 8 },
  knockOut: levels,
});
const WITH_EDGES = [
  knockOut('basket', { below: 80, above: 115 }),
  knockOut('min', { below: 75 }),
  knockOut('max', { above: 125 }),
  touch('(min(S) < 80) + (S[1] - S[2] > 25 * t)'),
  touch('mean(S) > level', { values: { level: [140, 135, 130, 125, 120, 115, 110, 105] } }),
  // Its margin has no slope where it is capped, and is not a number today.
  touch('min(S[1], 105) * t / t < 85'),
];

it.each(Object.keys(MODELS))('those for crossing an edge have it too, under %s', (type) => {
  const drawn = fc.record({
    contract: fc.constantFrom(...WITH_EDGES),
    assets: fc.constantFrom({ assets: 2 }, { assets: 6 }, type === 'stochastic-vol-rates' ? { assets: 3 } : UNLIKE),
    substeps: fc.constantFrom(1, 3),
    drift: type === 'stochastic-vol-rates' ? fc.constant(0) : fc.constantFrom(0, 0, -1, 1),
  });
  const property = fc.property(drawn, ({ contract, assets, substeps, drift }) => {
    const model = { type, spot: 100, rate: 0.05, ...MODELS[type], ...assets };
    const { problem } = validateStudy({ model, contract }).scenario(0);
    const sampling = { drifts: Array(problem.model.assets).fill(drift), shares: [1], chance: 0.01, likelihoodCap: 2 };
    const spec = { ...problem.spec, substeps, sampling: drift === 0 ? undefined : sampling };
    expect(Math.max(...standardScores(resolveProblem(spec)))).toBeLessThan(5);
  });
  fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
});

it.each(['heston', 'merton', 'stochastic-vol-rates'])('those of spreads and products have it too, under %s', (type) => {
  for (const terms of [
    { type: 'put', weights: [1, -0.5, -0.5], strike: 5 },
    { type: 'call', underlying: 'geometric', strike: 100 },
    { type: 'custom', payoff: '100 * S[1] / S[3] - 100' },
  ]) {
    const { problem } = validateStudy({
      model: { type, assets: 3, spot: 100, rate: 0.05, ...MODELS[type] },
      contract: { ...terms, maturity: 1, exercise: 'bermudan', dates: 4 },
    }).scenario(0);
    expect(Math.max(...standardScores(withSubsteps(problem, 2)))).toBeLessThan(5);
  }
});

it("takes most of a digital's jump out of its noise", async () => {
  const [volatility, paths] = [0.2, 20_000];
  const { lower } = await priceOne({
    model: { type: 'black-scholes', spot: 100, volatility, rate: volatility ** 2 / 2 },
    contract: { type: 'custom', payoff: 'S[1] > 100', maturity: 1, exercise: 'european' },
    method: { primalPaths: paths },
  });
  expectNear(lower, Math.exp(-(volatility ** 2) / 2) / 2, 1e-6);
  // The payments alone have a standard deviation of 0.5, and a cubic in the shock leaves 0.25.
  expect(lower.stdError * Math.sqrt(paths)).toBeLessThan(0.05);
});

it.each([1, 2, 3])("keeps a knock-in's refit over 180 steps as quiet as its first fit, on seed %i", async (seed) => {
  const paths = 20_000;
  const { lower } = await priceOne({
    seed,
    model: { type: 'black-scholes', spot: 100, volatility: 0.4, dividend: 0.03, rate: 0.02 },
    contract: {
      type: 'term-sheet',
      state: { hit: 0 },
      events: [
        { dates: { from: 1 / 52, to: 3, count: 156 }, when: 'S[1] <= 70', set: { hit: 1 } },
        { dates: { from: 1 / 12, to: 3, count: 36 }, when: 'hit', exercise: '100 - S[1]' },
      ],
    },
    method: { trainingPaths: 8192, primalPaths: paths, dualPaths: 16, subPaths: 16 },
  });
  // The payments alone have a standard deviation of 27, and the first fit leaves under 3.
  expect(lower.stdError * Math.sqrt(paths)).toBeLessThan(3);
});

it("closes the gap of a window's call at a fixed strike", async () => {
  const { price, diagnostics } = await priceOne({
    model: { type: 'black-scholes', spot: 95, volatility: 0.45, rate: 0.04 },
    contract: {
      type: 'call',
      underlying: 'window-max',
      window: 5,
      strike: 107,
      maturity: 0.5,
      exercise: 'bermudan',
      dates: 12,
    },
    method: { trainingPaths: 65_536, primalPaths: 20_000, dualPaths: 2000, subPaths: 512 },
  });
  // Cells that do not split on the price leave 0.5%, however many paths they are fitted on.
  expect(diagnostics.gap).toBeLessThan(0.002 * price);
});

it('leaves the proxy out where carry makes holders exercise long before the maturity', () => {
  const withProxy = (type, exercise) =>
    hasProxy(
      validateStudy({
        model: { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.3 },
        contract: { type, strike: 100, maturity: 2, exercise },
      }).scenario(0).problem,
    );
  expect([withProxy('put', 'american'), withProxy('put', 'european'), withProxy('call', 'american')]).toEqual([
    false,
    true,
    true,
  ]);
});

it('prices a European put almost exactly on few paths, as its proxy is its value', async () => {
  const [model, contract] = [
    { spot: 100, volatility: 0.3, rate: 0.04 },
    { strike: 80, maturity: 1 },
  ];
  const { lower } = await priceOne({
    model: { type: 'black-scholes', ...model },
    contract: { type: 'put', exercise: 'european', ...contract },
    method: { primalPaths: 2000 },
  });
  expect(lower.stdError).toBeLessThan(1e-4 * lower.value);
  expectNear(lower, blackScholes(-1, { ...model, ...contract }));
});

it.each([1, 4, 6, 13])('keeps paths that run far from a put on twin assets quiet, on seed %i', async (seed) => {
  const { lower } = await priceOne({
    seed,
    model: { type: 'black-scholes', assets: 2, correlation: 1, spot: 100, volatility: 0.2, rate: 0.08 },
    contract: { type: 'put', strike: 100, maturity: 10, exercise: 'bermudan', dates: 120 },
    method: { trainingPaths: 8192, primalPaths: 50_000, dualPaths: 16, subPaths: 16 },
  });
  // The payments alone have a standard deviation of 9.
  expect(lower.stdError * Math.sqrt(50_000)).toBeLessThan(1);
});

it.each([
  ['common', { jumpIntensity: 0.8, jumpMean: -0.2, jumpVolatility: 0.25 }],
  ['rare', { jumpIntensity: 0.03, jumpMean: -0.9, jumpVolatility: 0.3 }],
])('follows a %s jump that takes the lead of a put on a minimum', async (_, jumps) => {
  const { lower } = await priceOne({
    model: { type: 'merton', spot: [95, 100, 105], volatility: 0.2, correlation: 0.5, rate: 0.04, ...jumps },
    contract: { type: 'put', underlying: 'min', strike: 90, maturity: 0.5, exercise: 'bermudan', dates: 12 },
    method: { trainingPaths: 8192, primalPaths: 20_000, dualPaths: 16, subPaths: 16 },
  });
  // A slope for each jump leaves over 0.4.
  expect((lower.stdError * Math.sqrt(20_000)) / lower.value).toBeLessThan(0.3);
});
