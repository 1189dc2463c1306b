import { describe, expect, test } from 'vitest';
import { transitionOf } from '../../../../dist/shared/methods/stochastic-grid/points.js';
import { Coordinate } from '../../../../dist/shared/methods/stochastic-grid/transition.js';
import { continuation, fitValue } from '../../../../dist/shared/methods/stochastic-grid/value.js';
import { Simulation } from '../../../../dist/shared/problem/simulation.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';

const rangeOf = (count) => ({ seed: 1, stage: 'test', first: 0, count });
const average = (values) => values.reduce((total, value) => total + value, 0) / values.length;

function simulationOf(model, contract) {
  const { problem } = validateStudy({
    model: { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05, ...model },
    contract: { type: 'call', strike: 100, maturity: 1, exercise: 'european', ...contract },
    method: 'stochastic-grid',
  }).scenario(0);
  return new Simulation(problem);
}

/** Each of a transition's rows today, over a block of paths. */
function estimated(simulation, subPaths) {
  const transition = transitionOf(simulation, rangeOf(512), subPaths);
  const coordinate = new Coordinate(simulation);
  simulation.start(rangeOf(512));
  coordinate.program.run(0);
  transition.estimate(0, coordinate.weight);
  return transition.rows.map((row) => [...simulation.block.read(row)]);
}

/** The mean, deviation, skewness and excess kurtosis of the coordinate at maturity, on plain paths. */
function simulated(simulation) {
  const coordinate = new Coordinate(simulation);
  const values = new Float32Array(300_000);
  for (const batch of simulation.batches(rangeOf(values.length))) {
    simulation.start(batch);
    for (let step = 0; step < simulation.problem.timeline.steps; step++) simulation.advance(step);
    coordinate.program.run(simulation.problem.timeline.steps);
    values.set(simulation.block.read(coordinate.value), batch.first);
  }
  const mean = average(values);
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (let path = 0; path < values.length; path++) {
    const offset = values[path] - mean;
    const share = (offset * offset) / values.length;
    second += share;
    third += share * offset;
    fourth += share * offset * offset;
  }
  return [mean, Math.sqrt(second), third / second ** 1.5, fourth / second ** 2 - 3];
}

describe('closed forms against simulation', () => {
  const NOISE = [0.002, 0.0015, 0.025, 0.08];
  // From the third asset on, Clark treats a maximum as normal.
  const RECURSION = [0.002, 0.011, 0.21, 0.22];
  const pair = { spot: [100, 95], volatility: [0.2, 0.4], dividend: [0, 0.1] };
  const correlation = [
    [1, 0.8, 0.3],
    [0.8, 1, 0.1],
    [0.3, 0.1, 1],
  ];
  const curve = { times: [0.3, 1], values: [0.5, 0.1] };
  const normal = { type: 'bachelier', spot: [100, 80], volatility: [20, 35], dividend: [0.3, 0], correlation: 0.4 };

  test.each([
    ['the larger of two', { ...pair, correlation: 0.3 }, { underlying: 'max' }, NOISE],
    ['the smaller of two', { ...pair, correlation: -0.5 }, { underlying: 'min' }, NOISE],
    ['two that move as one', { ...pair, correlation: 1 }, { underlying: 'max' }, NOISE],
    ['two and one far behind', { spot: [100, 95, 5], volatility: [0.2, 0.4, 0.2] }, { underlying: 'max' }, NOISE],
    ['identical twins', { assets: 3, correlation: 1 }, { underlying: 'max' }, NOISE],
    ['the larger of two Bachelier prices', normal, { underlying: 'max' }, NOISE],
    ['a Bachelier spread', normal, { weights: [1, -0.5] }, NOISE],
    ['a geometric mean', { volatility: [curve, 0.2, 0.3], correlation }, { underlying: 'geometric' }, NOISE],
    ['one weighted asset', pair, { weights: [0, 3] }, NOISE],
    ['the largest of five', { assets: 5 }, { underlying: 'max' }, RECURSION],
    ['the smallest of ten', { assets: 10, correlation: 0.5 }, { underlying: 'min' }, RECURSION],
    ['a matrix', { spot: [100, 90, 105], volatility: [0.3, 0.15, 0.2], correlation }, { underlying: 'max' }, RECURSION],
  ])('%s', (_, model, contract, slack) => {
    const [mass, ...moments] = estimated(simulationOf(model, contract), 0).map(([first]) => first);
    expect(mass).toBeCloseTo(Math.exp(-0.05), 6);
    simulated(simulationOf(model, contract)).forEach((truth, k) => {
      expect(Math.abs(moments[k] - truth)).toBeLessThan(slack[k]);
    });
  });
});

test("subsimulation finds a lognormal's moments, and its control steadies the mean", () => {
  const [, means, deviations] = estimated(simulationOf({ maxStep: 0.01 }, { maturity: 0.04 }), 64);
  expect(average(means)).toBeCloseTo(0.03 * 0.04, 4);
  expect(average(deviations)).toBeCloseTo(0.04, 3);
  const plainError = 0.04 / Math.sqrt(64);
  expect(Math.sqrt(average(means.map((mean) => (mean - 0.0012) ** 2)))).toBeLessThan(plainError / 10);
});

describe('the expectation of a fitted value', () => {
  const coordinates = Float64Array.from({ length: 101 }, (_, i) => (i - 50) / 100);
  const columns = (...moments) => moments.map((moment) => Float32Array.of(moment));

  test('is the integral under the Gram-Charlier density', () => {
    const value = (y) => 3 + Math.exp(y) - 2 * Math.exp(3 * y) + Math.exp(5 * y);
    const [mean, deviation, skewness, kurtosis] = [0.1, 0.15, 0.5, 0.8];
    let integral = 0;
    for (let z = -10; z < 10; z += 0.01) {
      const series = 1 + (skewness / 6) * (z ** 3 - 3 * z) + (kurtosis / 24) * (z ** 4 - 6 * z * z + 3);
      integral += (0.01 * value(mean + deviation * z) * series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
    }
    const fit = fitValue(coordinates, coordinates.map(value), 6, true);
    expect(continuation(fit, columns(0.9, mean, deviation, skewness, kurtosis), 0)).toBeCloseTo(0.9 * integral, 5);
  });

  test('follows a rare jump, which that density cannot', () => {
    const [chance, jump] = [0.02, -0.45];
    const value = (y) => 1 + Math.exp(-3 * y);
    const variance = chance * (1 - chance);
    const shape = [-(1 - 2 * chance) / Math.sqrt(variance), 1 / variance - 6];
    const moments = columns(1, chance * jump, -jump * Math.sqrt(variance), ...shape);
    const fit = fitValue(coordinates, coordinates.map(value), 10, true);
    expect(continuation(fit, moments, 0)).toBeCloseTo(chance * value(jump) + (1 - chance) * value(0), 3);
  });
});
