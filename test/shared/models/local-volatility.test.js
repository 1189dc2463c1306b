import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { steepForward, steepModel } from '../../../dist/bench/steep-surface.js';
import { fitSurface } from '../../../dist/shared/market/surface/fit.js';
import { splineAt } from '../../../dist/shared/market/surface/local-smile.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectInterval, expectNear } from '../../support/bounds.js';
import { inlineExecutor, priceAll, priceOne, refusalOf } from '../../support/pricing.js';
import { bermudan, black, blackScholes } from '../../support/truths.js';

const put = (strike, rest) => ({ type: 'put', strike, maturity: 1, exercise: 'european', ...rest });
const surfaceIn = (model) => validateStudy({ model, contract: put(100) }).scenario(0).problem.model.surfaces[0];

/** The volatility at which Black's formula gives an undiscounted put's price, by bisection. */
function impliedOf(price, forward, strike, time) {
  let [low, high] = [0.01, 2];
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (black(-1, forward, strike, middle * Math.sqrt(time)) < price) low = middle;
    else high = middle;
  }
  return low;
}

/** With no rate, S + `shift` is lognormal (Rubinstein, 1983), so the local volatility is `volatility` × (S + shift) / S. */
function displaced(volatility, shift) {
  const [times, strikes] = [
    [0.25, 0.5, 1],
    [65, 75, 85, 92, 100, 108, 116, 125],
  ];
  const implied = (time, strike) =>
    impliedOf(black(-1, 100 + shift, strike + shift, volatility * Math.sqrt(time)), 100, strike, time);
  const volatilities = times.map((time) => strikes.map((strike) => implied(time, strike)));
  return { type: 'local-volatility', spot: 100, rate: 0, surface: { times, strikes, volatilities } };
}

const withQuotes = (change, model = steepModel) => ({
  ...model,
  surface: {
    ...model.surface,
    volatilities: model.surface.volatilities.map((row, i) => row.map((quote, j) => change(quote, i, j))),
  },
});

describe('the fit', () => {
  test('finds the local volatility of a displaced diffusion', () => {
    const parameters = [fc.double({ min: 0.22, max: 0.45, noNaN: true }), fc.integer({ min: -30, max: 60 })];
    const property = fc.property(...parameters, (level, shift) => {
      const volatility = (level * 100) / (100 + shift);
      const prices = [80, 90, 100, 110];
      for (const smile of fitSurface(surfaceIn(displaced(volatility, shift)).quotes).smiles) {
        const found = splineAt(
          smile,
          Float64Array.from(prices, (price) => Math.log(price / 100)),
        )(smile.coefficients);
        prices.forEach((price, i) =>
          expect(Math.abs(found[i] - (volatility * (price + shift)) / price)).toBeLessThan(0.002),
        );
      }
    });
    fc.assert(property, { seed: 15, numRuns: 8 });
  });

  test('meets a steep surface with cash dividends to 0.1 of a point, from 80% to 120% of the forward', () => {
    const { quotes } = surfaceIn(steepModel);
    const { smiles } = fitSurface(quotes);
    const errors = quotes.smiles.flatMap(({ strikes, volatilities }, i) =>
      strikes.flatMap((strike, j) =>
        Math.abs(strike - 1) <= 0.2 ? [Math.abs(smiles[i].repriced[j] - volatilities[j])] : [],
      ),
    );
    expect(errors.length).toBeGreaterThan(80);
    expect(Math.max(...errors)).toBeLessThan(0.001);
  });

  test.each([
    ['a day to ten years', [1 / 365, 0.1, 10], 0.25],
    ['a very high volatility', [0.5, 2], 1.8],
    ['a very low one', [0.5, 2], 0.01],
  ])('keeps a flat surface flat: %s', (_, times, level) => {
    const surface = { times, moneyness: [0.5, 0.99, 1, 1.01, 2], volatilities: times.map(() => Array(5).fill(level)) };
    for (const smile of fitSurface(surfaceIn({ type: 'local-volatility', spot: 7, rate: 0, surface }).quotes).smiles) {
      const deviations = Float64Array.of(-2, 0, 2).map((z) => z * level * Math.sqrt(smile.expiry));
      for (const found of splineAt(smile, deviations)(smile.coefficients)) expect(found / level).toBeCloseTo(1, 2);
    }
  });
});

describe('prices', () => {
  test.each([
    [0.25, 85, -1],
    [1, 110, 1],
  ])('give back a steep quote, at %d years and strike %d', async (maturity, strike, sign) => {
    const { times, strikes, volatilities } = steepModel.surface;
    const quote = volatilities[times.indexOf(maturity)][strikes.indexOf(strike)];
    const contract = put(strike, { maturity, type: sign < 0 ? 'put' : 'call' });
    const result = await priceOne({ model: steepModel, contract, tolerance: 0.01 });
    expectInterval(
      result,
      Math.exp(-0.03 * maturity) * black(sign, steepForward(maturity), strike, quote * Math.sqrt(maturity)),
    );
    expect(result.warnings).toEqual([]);
    expect(result.diagnostics.localVolatility.worstRepricingError).toBeLessThan(0.25);
  });

  test('hold the truth on steps that are far too long', async () => {
    const model = { ...displaced(0.12, 150), maxStep: 1 };
    const result = await priceOne({ model, contract: put(75), tolerance: 0.01 });
    expectInterval(result, black(-1, 250, 225, 0.12));
    expect(result.diagnostics.stepping.substeps).toBe(1);
  });

  test('are those of Black-Scholes on a flat surface, which a shift moves', async () => {
    const surface = { times: [1], moneyness: [0.8, 1, 1.2], volatilities: [[0.2, null, 0.2]] };
    const model = { type: 'local-volatility', spot: 36, rate: 0.06, surface, volatilityShift: '10%' };
    const result = await priceOne({ model, contract: put(40, { exercise: 'bermudan', dates: 4 }) });
    expectInterval(
      result,
      bermudan(-1, { spot: 36, strike: 40, volatility: 0.3, rate: 0.06, maturity: 1, dates: 4 }),
      0.001,
    );
  });

  test("have the Greeks of Black's formula at the strike's own quote", async () => {
    const model = displaced(0.15, 80);
    const terms = { spot: 100, strike: 85, rate: 0, maturity: 1, volatility: model.surface.volatilities[2][2] };
    const slope = (name, step) =>
      (blackScholes(-1, { ...terms, [name]: terms[name] + step }) -
        blackScholes(-1, { ...terms, [name]: terms[name] - step })) /
      (2 * step);
    const { greeks } = await priceOne({ model, contract: put(85), greeks: true, tolerance: 0.02 });
    expectNear(greeks.delta[0], slope('spot', 0.1), 0.001);
    expectNear(greeks.vega[0], slope('volatility', 0.001), 0.1);
    expectNear(greeks.rho, slope('rate', 0.001), 0.1);
  });

  test('share one fit in a sweep, and have the same bits alone', async () => {
    const executor = inlineExecutor();
    const study = { model: { ...displaced(0.2, 30), assets: 2 }, contract: put(100), tolerance: 0.05 };
    const swept = await priceAll(
      { ...study, sweep: { 'contract.strike': [90, 100], 'model.correlation': [0, 0.5] } },
      executor,
    );
    const fits = executor.shards.filter(({ kind }) => kind === 'common.localVolatility');
    expect(fits.every(({ reusable }) => reusable)).toBe(true);
    expect(new Set(fits.map(({ id }) => id)).size).toBe(1);
    expect((await priceOne(study)).interval).toEqual(swept[2].interval);
  });
});

describe('doubtful quotes', () => {
  const bumped = (by) => withQuotes((quote, i, j) => quote + (i === 5 && j === 7 ? by : 0));
  const warningsOf = async (model, maturity = 1) =>
    (await priceOne({ model, contract: put(90, { maturity }), tolerance: 0.2 })).warnings.join('\n');

  test('a slight butterfly is named, and mended to where the quote should be', async () => {
    expect(await warningsOf(bumped(0.02))).toMatch(
      /slight arbitrage.*strikes 85, 90, 95 at 1 years[^]*misses model.surface by 2.0\d.*strike 90/,
    );
    const { smiles } = fitSurface(surfaceIn(bumped(0.02)).quotes);
    expect(smiles[5].repriced[7]).toBeCloseTo(steepModel.surface.volatilities[5][7], 3);
  });

  test('a slight calendar arbitrage is named', async () => {
    const surface = { times: [0.9, 1], strikes: [100], volatilities: [[0.3], [0.28]] };
    expect(await warningsOf({ type: 'local-volatility', spot: 100, rate: 0, surface })).toMatch(
      /strike 100 at 1 years: less total variance/,
    );
  });

  test('cash dividends that the price often cannot pay lift calls above their quotes, with a warning', async () => {
    const surface = { times: [5], moneyness: [0.4, 0.7, 1], volatilities: [[0.6, 0.6, 0.6]] };
    const discreteDividends = [1, 2, 3, 4].map((time) => ({ time, amount: 10 }));
    const model = { type: 'local-volatility', spot: 100, rate: 0, surface, discreteDividends };
    expect(await warningsOf(model, 5)).toMatch(/misses model.surface .*cash dividends/);
  });

  test('a contract that outlasts the surface draws a warning', async () => {
    expect(await warningsOf(displaced(0.2, 30), 2)).toMatch(/ends at 1 years, before the contract/);
  });

  const shaped = (surface) => ({ type: 'local-volatility', spot: 100, rate: 0, surface: { times: [1], ...surface } });
  test.each([
    [bumped(0.08), /model.surface.volatilities\[5\]\[7\]: is in an arbitrage too large to mend.*butterfly/],
    [withQuotes((quote, i) => quote * (i === 5 ? 0.6 : 1)), /less total variance than at the expiry before/],
    [shaped({ strikes: [100, 105], volatilities: [[0.2, 0.6]] }), /spread/],
    [shaped({ strikes: [0.9, 1.1], volatilities: [[0.2, 0.2]] }), /call them moneyness/],
    [shaped({ moneyness: [90, 110], volatilities: [[0.2, 0.2]] }), /moneyness\[0\]: .*write 90%/],
    [shaped({ strikes: [90, 110], volatilities: [[0.2]] }), /volatilities\[0\]: has 1 entries for 2 strikes/],
    [shaped({ volatilities: [[0.2]] }), /strikes: is missing/],
    [{ ...steepModel, volatilityShift: -0.2 }, /model.volatilityShift: /],
    [{ ...steepModel, discreteDividends: [{ time: 1, amount: 200 }] }, /model.discreteDividends: .*units/],
    [{ ...steepModel, volatility: 0.2 }, /model.volatility: .*model.surface/],
    [{ ...steepModel, fittedSurfaces: [] }, /model.fittedSurfaces: is not a known key/],
  ])('are refused: %#', (model, message) => expect(refusalOf({ model, contract: put(100) })).toMatch(message));
});
