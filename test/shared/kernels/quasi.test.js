import { expect, it } from 'vitest';
import { Block } from '../../../dist/shared/formulas/block.js';
import { arena, kernels } from '../../../dist/shared/kernels/paths.js';
import { directionsOf } from '../../../dist/shared/numerics/sobol.js';
import { QuasiRandomSource } from '../../../dist/shared/paths/quasi-random.js';
import { PATHS_PER_TURN, placeOf, SCRAMBLES, scrambleOf } from '../../../dist/shared/paths/scramble.js';
import { Timeline } from '../../../dist/shared/paths/timeline.js';
import { expectBrackets } from '../../support/bounds.js';
import { priceOne } from '../../support/pricing.js';
import { normalDensity } from '../../support/truths.js';

/** The chance of lying beyond x, by Simpson's rule. */
function tailBeyond(x) {
  const [steps, width] = [4000, 0.002];
  let total = 0;
  for (let i = 0; i <= steps; i++)
    total += (i === 0 || i === steps ? 1 : 2 + 2 * (i % 2)) * normalDensity(x + i * width);
  return (total * width) / 3;
}

it('turns binary fractions into normal quantiles, in both tails', () => {
  const chances = [1e-7, 1e-5, 0.001, 0.002, 0.05, 0.3, 0.499].flatMap((p) => [p, 1 - p]);
  const fractions = Uint32Array.from(chances, (p) => p * 2 ** 32);
  arena.scope(() => {
    const output = arena.allocate(64);
    kernels.quantiles(arena.store(fractions), 0, output, chances.length);
    arena.float32(output, chances.length).forEach((z, i) => {
      const nearer = (Math.min(fractions[i], 2 ** 32 - 1 - fractions[i]) | 1) / 2 ** 32;
      expect(Math.sign(z)).toBe(Math.sign(chances[i] - 0.5));
      expect(tailBeyond(Math.abs(z)) / nearer).toBeCloseTo(1, 4);
    });
  });
});

it('has direction numbers that fill every cell of every coordinate', () => {
  for (let dimension = 0; dimension < 256; dimension++) {
    let points = [0];
    for (const direction of directionsOf(dimension).slice(0, 12))
      points = [...points, ...points.map((point) => point ^ direction)];
    expect(new Set(points.map((point) => point >>> 20)).size).toBe(4096);
  }
});

it('goes on with each scramble in its later turns, which fill the gaps that the first left', () => {
  const firstPaths = [0, 1, 2, 3].map((round) => (round * SCRAMBLES + 5) * PATHS_PER_TURN);
  const places = firstPaths.flatMap((first) => Array.from({ length: PATHS_PER_TURN }, (_, i) => placeOf(first + i)));
  const points = places.map(({ scramble, point }) => scrambleOf({ seed: 1, stage: 'test' }, scramble, 12).point(point));
  const strata = (coordinate) => points.map((own) => Math.floor(((own[coordinate] >>> 0) / 2 ** 32) * points.length));
  for (const coordinate of [0, 4, 11]) expect(new Set(strata(coordinate)).size).toBe(points.length);
});

it('gives independent standard normals on uneven steps, and far more even sums', () => {
  const times = [0.1, 0.5, 0.6, 1.7, 2];
  const timeline = new Timeline(
    times.map((time) => ({ time, canExercise: true })),
    [],
    Infinity,
  );
  const paths = 16 * PATHS_PER_TURN;
  const columns = Array.from({ length: 2 * times.length }, () => []);
  arena.scope(() => {
    const block = new Block(512);
    const [source, rows] = [new QuasiRandomSource(block, timeline, 2), block.scratches(2)];
    for (let first = 0; first < paths; first += 512) {
      block.restart(512);
      source.seed({ seed: 1, stage: 'test' }, first);
      times.forEach((_, step) => {
        source.normals(rows);
        rows.forEach((row, asset) => columns[2 * step + asset].push(...block.read(row)));
      });
    }
  });
  const mean = (of) => columns[0].reduce((total, _, path) => total + of(path), 0) / paths;
  columns.forEach((own, i) => {
    expect(Math.abs(mean((path) => own[path]))).toBeLessThan(0.1 / Math.sqrt(paths));
    for (let j = 0; j <= i; j++)
      expect(Math.abs(mean((path) => own[path] * columns[j][path]) - Number(i === j))).toBeLessThan(
        2 / Math.sqrt(paths),
      );
  });
});

it('prices the max call on two assets to a tight tolerance, as quadrature does', async () => {
  const model = { type: 'black-scholes', assets: 2, spot: 100, volatility: 0.2, dividend: 0.1, rate: 0.05 };
  const contract = { type: 'call', underlying: 'max', strike: 100, maturity: 3, exercise: 'bermudan', dates: 9 };
  const result = await priceOne({ model, contract, tolerance: 0.0003 });
  expect(result.diagnostics.scrambles).toBeGreaterThanOrEqual(64);
  expectBrackets(result, 13.9018, { slack: 0.0003, tolerance: 0.0003 });
});

it('goes on to the tolerance from a first run that is a single shard', async () => {
  const model = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
  const contract = { type: 'custom', payoff: 'S[1] > 110', maturity: 1, exercise: 'european' };
  const result = await priceOne({ model, contract, tolerance: 0.003 });
  expect(result.diagnostics.scrambles).toBeGreaterThanOrEqual(64);
  expectBrackets(result, Math.exp(-0.05) * tailBeyond((Math.log(1.1) - 0.03) / 0.2), { tolerance: 0.003 });
  expect(result.warnings).toEqual([]);
});
