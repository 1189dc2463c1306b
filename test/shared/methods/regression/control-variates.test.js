import fc from 'fast-check';
import { expect, it } from 'vitest';
import { drawPayoff } from '../../../../dist/bench/crosscheck/payoffs.js';
import { Random } from '../../../../dist/bench/crosscheck/random.js';
import { print } from '../../../../dist/bench/crosscheck/reference/formula.js';
import { arena } from '../../../../dist/shared/kernels/paths.js';
import { Observer } from '../../../../dist/shared/methods/regression/basis/observer.js';
import { estimateOf, mergeMoments, momentsOf, NO_MOMENTS } from '../../../../dist/shared/numerics/moments.js';
import { withSubsteps } from '../../../../dist/shared/problem/problem.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';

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
