import { withReuse } from '../../../../dist/worker/reuse.js';
import { inlineExecutor, priceOne } from '../../../support/pricing.js';

/** An executor that reuses shards in memory alone. */
export const remembering = (executor = inlineExecutor()) => withReuse(executor, { folder: '', bytes: 0 });

const shared = remembering();

/** The geometric put of Berridge and Schumacher's Table 5.1 on a small grid, with any changes. */
export function geometricPut({ model, contract, method, ...rest } = {}) {
  return {
    model: { type: 'black-scholes', assets: 2, spot: 40, volatility: 0.2, correlation: 0.25, rate: 0.06, ...model },
    contract: {
      type: 'put',
      underlying: 'geometric',
      strike: 40,
      maturity: 1,
      exercise: 'bermudan',
      dates: 10,
      ...contract,
    },
    method: { type: 'irregular-grid', points: 2000, primalPaths: 8192, ...method },
    ...rest,
  };
}

export const pricePut = (changes) => priceOne(JSON.parse(JSON.stringify(geometricPut(changes))), shared);

/**
 * A one-factor oracle: backward induction by quadrature on a lattice. `reward(w, t)` is discounted, where the Brownian
 * motion w has variance `varianceAt(t)`. It may stop at each of `times`, and only then.
 */
export function latticeValue(times, varianceAt, reward) {
  const half = 600;
  const spacing = (7 * Math.sqrt(varianceAt(times.at(-1)))) / half;
  const places = Array.from({ length: 2 * half + 1 }, (_, i) => (i - half) * spacing);
  const smooth = (values, variance) => {
    if (variance <= 0) return values;
    const reach = Math.ceil((6 * Math.sqrt(variance)) / spacing);
    const kernel = Array.from({ length: 2 * reach + 1 }, (_, k) =>
      Math.exp(-(((k - reach) * spacing) ** 2) / 2 / variance),
    );
    const weight = kernel.reduce((a, b) => a + b);
    return values.map((_, i) => {
      let sum = 0;
      for (let k = 0; k < kernel.length; k++) sum += kernel[k] * values[Math.min(Math.max(i + k - reach, 0), 2 * half)];
      return sum / weight;
    });
  };
  const start = (values, time, k) => {
    const best = values.map((value, i) => Math.max(value, reward(places[i], time)));
    return smooth(best, varianceAt(time) - varianceAt(times[k - 1] ?? 0));
  };
  return times.reduceRight(
    start,
    places.map(() => 0),
  )[half];
}
