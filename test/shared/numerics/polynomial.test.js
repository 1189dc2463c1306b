import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Polynomial } from '../../../dist/shared/numerics/polynomial.js';

test('a fit recovers any polynomial of its degree, with its slope', () => {
  const coefficients = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 8 });
  const xs = Array.from({ length: 40 }, (_, i) => -1 + i / 16);
  fc.assert(
    fc.property(coefficients, (truth) => {
      const ys = xs.map((x) => truth.reduce((total, coefficient, k) => total + coefficient * x ** k, 0));
      const fit = Polynomial.fit(xs, ys, truth.length - 1);
      fit.expanded().forEach((coefficient, k) => expect(coefficient).toBeCloseTo(truth[k], 6));
      expect(fit.at(xs[7])).toBeCloseTo(ys[7], 6);
      expect(fit.derivative().at(0)).toBeCloseTo(truth[1] ?? 0, 6);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('a fit to fewer distinct points than terms passes through their means', () => {
  const fit = Polynomial.fit([1, 1, 3, 3], [0, 2, 5, 7], 5);
  expect(fit.at(1)).toBeCloseTo(1, 9);
  expect(fit.at(3)).toBeCloseTo(6, 9);
  expect(Polynomial.fit([2, 2], [1, 5], 3).at(9)).toBe(3);
});
