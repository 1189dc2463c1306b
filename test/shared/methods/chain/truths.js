// Prices worked out without the product, and the comparison of bounds with them.
import { expect } from 'vitest';

/** Standard errors by which a bound may lie on the wrong side of the price. */
export const NOISE = 4;

export const ONE_ASSET = { type: 'black-scholes', spot: 36, volatility: 0.3, rate: 0.06 };
export const PUT = { type: 'put', strike: 40, maturity: 1, exercise: 'bermudan', dates: 5 };

/**
 * A Bermudan option on one lognormal asset, or a normal one, by quadrature on a grid of its Brownian motion.
 * `reward(price, time)` may be 0 to forbid exercise, and `alive(price)` is asked on each date.
 */
export function bermudanPrice({ type, spot, volatility, rate, dividend = 0 }, times, reward, alive = () => true) {
  const points = 601;
  const spacing = (12 * Math.sqrt(times.at(-1))) / (points - 1);
  const grid = Array.from({ length: points }, (_, i) => (i - (points - 1) / 2) * spacing);
  if (type === 'bachelier' && rate !== dividend) throw new Error('a normal price must have no drift');
  const priceAt = (w, time) =>
    type === 'bachelier'
      ? spot + volatility * w
      : spot * Math.exp((rate - dividend - volatility ** 2 / 2) * time + volatility * w);
  let waiting = grid.map(() => 0);
  for (let date = times.length - 1; date >= 0; date--) {
    const time = times[date];
    const values = grid.map((w, i) => {
      const price = priceAt(w, time);
      return alive(price) ? Math.max(waiting[i], Math.exp(-rate * time) * reward(price, time)) : 0;
    });
    const dt = time - (times[date - 1] ?? 0);
    const weights = grid.map(
      (_, k) => (spacing * Math.exp(-((k * spacing) ** 2) / 2 / dt)) / Math.sqrt(2 * Math.PI * dt),
    );
    waiting =
      dt === 0 ? values : grid.map((_, i) => values.reduce((sum, v, j) => sum + v * weights[Math.abs(i - j)], 0));
  }
  return waiting[(points - 1) / 2];
}

/** Checks that the bounds hold the price, and that each is within a share of it. */
export function expectBounds({ lower, upper }, price, share) {
  expect(lower.value - NOISE * lower.stdError).toBeLessThanOrEqual(price);
  expect(lower.value).toBeGreaterThanOrEqual(price * (1 - share));
  if (!upper) return;
  expect(upper.value + NOISE * upper.stdError).toBeGreaterThanOrEqual(price);
  expect(upper.value).toBeLessThanOrEqual(price * (1 + share));
}
