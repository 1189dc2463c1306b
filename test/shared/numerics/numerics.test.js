import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Curve } from '../../../dist/shared/numerics/curve.js';
import { mergeMoments, momentsOf } from '../../../dist/shared/numerics/moments.js';
import { splitPaths } from '../../../dist/shared/shards/split.js';

const SEEDED = { seed: 1 };

it('merges moments as if the samples were one', () => {
  const sample = fc.array(fc.double({ min: -100, max: 100, noNaN: true }));
  const property = fc.property(sample, sample, (a, b) => {
    const [merged, whole] = [mergeMoments(momentsOf(a), momentsOf(b)), momentsOf([...a, ...b])];
    for (const key of ['count', 'mean', 'squares']) expect(merged[key]).toBeCloseTo(whole[key], 7);
  });
  fc.assert(property, SEEDED);
});

it('integrates a step curve, whose last value holds beyond its last time', () => {
  const curve = Curve.of({ times: [1, 2, 3], values: [10, 20, 30] });
  expect([curve.integral(0.5, 1.5), curve.integral(0, 5), curve.at(1), curve.at(9)]).toEqual([15, 120, 20, 30]);
  expect(curve.knots).toEqual([1, 2]);
});

it('splits paths into ranges that hold each exactly once', () => {
  const property = fc.property(fc.integer({ min: 1, max: 1e8 }), fc.integer({ min: 1, max: 1e5 }), (count, cost) => {
    let next = 0;
    for (const range of splitPaths({ seed: 1, stage: 'test' }, count, cost)) {
      if (range.first !== next || range.count < 1) return false;
      next += range.count;
    }
    return next === count;
  });
  fc.assert(property, SEEDED);
});
