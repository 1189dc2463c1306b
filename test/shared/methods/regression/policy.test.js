// The policy and normal-equation kernels, against plain scalar versions.
import { beforeAll, describe, expect, it } from 'vitest';
import { TREE_BYTES } from '../../../../dist/shared/kernels/layouts.js';
import { Observer } from '../../../../dist/shared/methods/regression/basis/observer.js';
import {
  coefficientsPerCell,
  controlTerms,
  valueTerms,
} from '../../../../dist/shared/methods/regression/basis/shape.js';
import { firstFitShard } from '../../../../dist/shared/methods/regression/fit/first-fit.js';
import { NormalEquations } from '../../../../dist/shared/methods/regression/fit/normal-equations.js';
import { partitionShard } from '../../../../dist/shared/methods/regression/fit/partition.js';
import { shapeOf } from '../../../../dist/shared/methods/regression/policy/format.js';
import { PolicyRule } from '../../../../dist/shared/methods/regression/policy/rule.js';
import { fromBytes } from '../../../../dist/shared/numerics/bytes.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';

const { problem } = validateStudy({
  model: { type: 'black-scholes', spot: 100, volatility: [0.1, 0.2, 0.3, 0.4, 0.5], dividend: 0.1, rate: 0.05 },
  contract: { type: 'call', underlying: 'max', strike: 120, maturity: 1, exercise: 'bermudan', dates: 3 },
}).scenario(0);
const paths = { seed: 1, stage: 'test', first: 0, count: 4096 };
const STEP = 1;

describe.each([
  ['two levels', () => firstFitShard.run(paths, { problem }).partition],
  ['three levels', () => partitionShard.run({ paths, trainingPaths: 1e8 }, { problem })],
])('a partition of %s', (_, makePartition) => {
  let partition, cells, rule, fits, located, read;

  beforeAll(() => {
    partition = makePartition();
    const shape = shapeOf(partition.shape);
    const centres = fromBytes(partition.centres, Float32Array);
    const reaches = fromBytes(partition.reaches, Float32Array).map((reach) => reach / 8);
    partition = { ...partition, reaches: new Uint8Array(reaches.buffer) };
    const within = (x, i) => Math.max(-reaches[i], Math.min(x - centres[i], reaches[i]));
    cells = centres.length / shape.features;
    fits = Float32Array.from({ length: cells * coefficientsPerCell(shape) }, (_, i) => Math.sin(i));
    const observer = new Observer(problem);
    const { simulation, features, splitFeatures } = observer;
    read = (row) => simulation.block.read(row);
    rule = new PolicyRule(observer, shape).adopt(partition).setFits(fits);
    simulation.start({ ...paths, count: 501 });
    observer.look(0);
    simulation.advance(0);
    rule.decide(STEP);

    const tree = partition.trees.slice(STEP * TREE_BYTES, (STEP + 1) * TREE_BYTES);
    const [limits, leaves] = [fromBytes(tree, Float32Array), fromBytes(tree, Int32Array).subarray(42 * 4)];
    located = Array.from(read(simulation.option.reward), (reward, path) => {
      const u = features.slice(0, shape.features).map((row) => read(row)[path]);
      const child = (node, axis) => 4 * node + 2 + [0, 1, 2].filter((k) => u[axis] > limits[4 * node + k]).length;
      const cell = leaves[splitFeatures.reduce(child, Number(reward > 0)) - 42];
      return {
        cell,
        x: [1, ...u.map((value, k) => within(value, cell * shape.features + k))],
        unit: read(observer.unit)[path],
      };
    });
  });

  it('finds cells and values continuation', () => {
    expect(new Set(located.map(({ cell }) => cell)).size).toBeGreaterThan(1);
    located.forEach(({ cell, x, unit }, path) => {
      const [noise, ...own] = fits.subarray(cell * coefficientsPerCell(rule.shape));
      const value = valueTerms(rule.shape).reduce((total, [a, b], i) => total + own[i] * x[a] * x[b], 0);
      expect(rule.cellOf(path)).toBe(cell);
      expect(read(rule.noise())[path]).toBe(noise);
      expect(read(rule.continuation)[path] / unit).toBeCloseTo(value, 4);
    });
  });

  it('sums normal equations cell by cell', () => {
    const { unit, features } = rule.observer;
    const equations = NormalEquations.ofValue(rule, cells, { weight: features[0], target: unit });
    for (let times = 0; times < 3; times++) equations.add();
    for (const cell of new Set(located.map((path) => path.cell))) {
      const rows = located.flatMap((path, i) => {
        const terms = [...valueTerms(rule.shape).map(([a, b]) => path.x[a] * path.x[b]), path.unit];
        return path.cell === cell ? [terms.map((term) => term * read(features[0])[i])] : [];
      });
      const dot = (a, b) => 3 * rows.reduce((total, row) => total + row[a] * row[b], 0);
      const errors = [];
      const sums = equations.take(cell).values();
      for (let a = 0; a < rows[0].length; a++) {
        for (let b = 0; b <= a; b++)
          errors.push(Math.abs(sums.next().value - dot(a, b)) / (1e-9 + Math.sqrt(dot(a, a) * dot(b, b))));
      }
      expect(Math.max(...errors)).toBeLessThan(1e-5);
    }
  });

  it("subtracts the control variates' gains", () => {
    const { simulation, controlVariates } = rule.observer;
    const cash = simulation.block.scratch();
    simulation.advance(STEP);
    rule.control(STEP, cash);
    located.forEach(({ cell, x, unit }, path) => {
      const own = fits.subarray(cell * coefficientsPerCell(rule.shape) + 1 + valueTerms(rule.shape).length);
      const gain = controlTerms(rule.shape).reduce(
        (total, [variate, k], i) => total + own[i] * read(controlVariates[variate])[path] * x[k],
        0,
      );
      expect(read(cash)[path] / unit).toBeCloseTo(-gain, 4);
    });
  });
});

it('gives the money cells of its own where few paths reach it', () => {
  // The chance that this put is in the money after one step is 1 in 2,000.
  const { problem } = validateStudy({
    model: { type: 'black-scholes', spot: 100 * Math.exp(0.1 * 3.29 + 0.005), volatility: 0.1, rate: 0 },
    contract: { type: 'put', strike: 100, maturity: 2, exercise: 'bermudan', dates: 2 },
  }).scenario(0);
  const partition = partitionShard.run({ paths, trainingPaths: 1e6 }, { problem });
  const observer = new Observer(problem);
  const { simulation } = observer;
  const rule = new PolicyRule(observer, shapeOf(partition.shape)).adopt(partition);
  const sides = [new Set(), new Set()];
  for (const batch of simulation.batches({ ...paths, stage: 'fresh', count: 100_000 })) {
    simulation.start(batch);
    simulation.advance(0);
    rule.decide(1);
    simulation.block
      .read(simulation.option.reward)
      .forEach((reward, path) => sides[+(reward > 0)].add(rule.cellOf(path)));
  }
  expect(sides[1].size).toBeGreaterThan(1);
  expect([...sides[1]].filter((cell) => sides[0].has(cell))).toEqual([]);
});
