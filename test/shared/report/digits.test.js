import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatEstimate, formatInterval } from '../../../dist/shared/report/digits.js';

test.each([
  [26.153217, 0.005123, '26.1532 ± 0.0051'],
  [26.153217, 0.0996, '26.15 ± 0.10'],
  [123456.7, 321, '123460 ± 320'],
  [-0.00001, 0.02, '0.000 ± 0.020'],
  [4, 0, '4.000000'],
  [0, 0, '0'],
  [2.61532e-15, 5.1e-19, '2.61532e-15 ± 5.1e-19'],
  [2.61532e21, 5.1e17, '2.61532e+21 ± 5.1e+17'],
])('%d with an error of %d is %s', (value, stdError, text) => {
  expect(formatEstimate({ value, stdError })).toBe(text);
});

test('an interval as shown holds the one that was found, and is little wider', () => {
  const mantissa = fc.integer({ min: 1, max: 1e9 });
  fc.assert(
    fc.property(mantissa, mantissa, fc.integer({ min: -30, max: 15 }), (start, width, exponent) => {
      const [low, high] = [start, start + width].map((digits) => Number(`${digits}e${exponent}`));
      const [from, to] = JSON.parse(formatInterval([low, high]));
      expect(from <= low && to >= high).toBe(true);
      expect(to - from).toBeLessThanOrEqual(1.06 * (high - low) + 2e-6 * high);
    }),
    { seed: 1, numRuns: 500 },
  );
});
