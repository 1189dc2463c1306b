// What the tests of the reference share.
import { expect } from 'vitest';

export const market = { spot: 100, volatility: 0.2, rate: 0.05, maturity: 1 };

export const modelOf = (assets, fields) => ({
  type: 'black-scholes',
  spot: Array(assets).fill(100),
  volatility: Array(assets).fill(0.2),
  dividend: Array(assets).fill(0),
  rate: 0.05,
  correlation: 0,
  ...fields,
});

/** A twenty-fifth of the product's default interval. */
const ACCURACY = 2e-4;

export function expectPrice({ value, error }, exact, slack = 0) {
  expect(Math.abs(value - exact)).toBeLessThanOrEqual(ACCURACY * Math.abs(exact) + slack);
  expect(error).toBeLessThanOrEqual(ACCURACY * Math.abs(exact));
}
