import { describe, expect, it } from 'vitest';
import { latticeValue, pricePut } from './support.js';

/** Table 5.1 of Berridge and Schumacher, by the number of assets. */
const TABLE = {
  1: { european: 2.0664, bermudan: 2.293, american: 2.3196 },
  2: { european: 1.5553, bermudan: 1.7557, american: 1.7787 },
  3: { european: 1.3468, bermudan: 1.538, american: 1.5597 },
  4: { european: 1.2318, bermudan: 1.4193, american: 1.4392 },
};
const TENTHS = Array.from({ length: 11 }, (_, i) => i / 10);
const AMERICAN = { exercise: 'american', dates: 25 };

function expectPrice({ price, lower }, truth, share = 0.002) {
  expect(Math.abs(price / truth - 1)).toBeLessThan(share);
  expect(lower.value - 4 * lower.stdError).toBeLessThan(truth);
  expect(lower.value + 4 * lower.stdError).toBeGreaterThan(0.98 * truth);
}

/** The put struck at 40 on one asset from 40, with a rate of 6%. */
function putValue(times, varianceAt = (t) => 0.04 * t, interestTo = (t) => 0.06 * t) {
  const reward = (w, t) => 40 * Math.exp(-interestTo(t)) - 40 * Math.exp(w - varianceAt(t) / 2);
  return latticeValue(times, varianceAt, reward);
}

describe('the geometric put', () => {
  it.each([
    [1, 2000, 0.0002],
    [2, 2000, 0.001],
    [3, 5000, 0.003],
    [4, 8000, 0.006],
  ])('matches the table with %i assets', async (assets, points, share) => {
    for (const exercise of ['bermudan', 'american']) {
      const result = await pricePut({
        model: { assets },
        contract: { exercise, dates: exercise === 'bermudan' ? 10 : 25 },
        method: { points },
      });
      expectPrice(result, TABLE[assets][exercise], share);
      expect(result.european.value).toBeCloseTo(TABLE[assets].european, 3);
      expect(result.european.stdError).toBeLessThan(1.2e-4 * result.european.value);
      expect(result.price).toBeCloseTo(result.direct + result.european.value - result.diagnostics.gridEuropean, 12);
      expect(result).toMatchObject({
        upper: null,
        interval: null,
        warnings: [],
        diagnostics: { undecidedPrograms: 0 },
      });
    }
  });

  it.each([
    [{ grid: 'random' }, 'psor'],
    [{ grid: 'low-distortion' }, 'psor'],
    [{ form: 'transition' }, 'explicit'],
    [{ theta: 0 }, 'explicit'],
    [{ theta: 0.3, points: 1000 }, 'psor'],
    [{ theta: 1, timeSteps: 400 }, 'psor'],
    [{ complementarity: 'splitting' }, 'splitting'],
    [{ variance: 2.5 }, 'psor'],
  ])('is priced with %o', async (method, solver) => {
    const [result, usual] = [await pricePut({ contract: AMERICAN, method }), await pricePut({ contract: AMERICAN })];
    expectPrice(result, TABLE[2].american);
    expect(result.diagnostics.solver).toBe(solver);
    expect(result.direct).not.toBe(usual.direct);
  });

  it('subdivides explicit steps that would be unstable', async () => {
    const result = await pricePut({ method: { theta: 0, timeSteps: 10 } });
    expectPrice(result, TABLE[2].bermudan);
    expect(result.diagnostics.timeSteps).toBeGreaterThan(200);
  });

  it('stays accurate on a very fine random line', async () => {
    const method = { points: 30_000, grid: 'random' };
    expectPrice(await pricePut({ model: { assets: 1 }, contract: AMERICAN, method }), TABLE[1].american, 0.0003);
  });

  it('comes nearer by extrapolation', async () => {
    const changes = { model: { assets: 4 }, method: { points: 8000, controlVariate: false } };
    const raw = await pricePut(changes);
    const extrapolated = await pricePut({ ...changes, method: { ...changes.method, extrapolate: true } });
    expect(raw.price).toBe(raw.direct);
    expect(extrapolated.diagnostics.extrapolation).toMatchObject({ points: [2000, 8000], prices: { 1: raw.price } });
    expect(Math.abs(extrapolated.price - TABLE[4].bermudan)).toBeLessThan(Math.abs(raw.price - TABLE[4].bermudan) / 2);
  });

  it('is priced as a European, with the grid or without', async () => {
    const contract = { exercise: 'european', dates: undefined };
    const controlled = await pricePut({ contract, method: { primalPaths: 1 << 18 } });
    expectPrice(controlled, TABLE[2].european, 0.0003);
    expect(controlled.price).toBe(controlled.european.value);
    const raw = await pricePut({ contract, method: { controlVariate: false } });
    expectPrice(raw, TABLE[2].european, 0.005);
    expect(raw.price).toBe(controlled.direct);
    expect(raw.interval[0] <= raw.price && raw.price <= raw.interval[1]).toBe(true);
  });
});

describe('other markets', () => {
  it('drops the dimensions of a singular correlation', async () => {
    const result = await pricePut({ model: { assets: 7, correlation: 1 } });
    expectPrice(result, TABLE[1].bermudan, 0.0002);
    expect(result.diagnostics.dimensions).toBe(1);
    const twins = [
      [1, 1, 0.25],
      [1, 1, 0.25],
      [0.25, 0.25, 1],
    ];
    const contract = { type: 'custom', underlying: undefined, strike: undefined, payoff: '40 - sqrt(S[2] * S[3])' };
    const paired = await pricePut({ model: { assets: 3, correlation: twins }, contract });
    expectPrice(paired, TABLE[2].bermudan);
    expect(paired.diagnostics.dimensions).toBe(2);
  });

  it('drops assets that do not move', async () => {
    const model = { volatility: [0, 0.2], spot: [1000, 40] };
    const result = await pricePut({ model, contract: { underlying: 'min' } });
    expectPrice(result, TABLE[1].bermudan, 0.0002);
    expect(result.diagnostics.dimensions).toBe(1);
  });

  it('finds the best date when nothing is random', async () => {
    const model = { volatility: 0, dividend: 0.3, rate: 0.2 };
    const { price, lower, warnings } = await pricePut({ model, contract: { maturity: 10 } });
    const truth = Math.max(...TENTHS.map((t) => 40 * (Math.exp(-2 * t) - Math.exp(-3 * t))));
    expect(price).toBeCloseTo(truth, 4);
    expect(lower.value).toBeCloseTo(truth, 4);
    expect(warnings).toEqual([]);
  });

  it('follows step curves, a spell without volatility included', async () => {
    const curve = (size) => ({ times: [0.25, 0.55, 1], values: [0.3 * size, 0, 0.15 * size] });
    const rate = { times: [0.42, 1], values: [0.02, 0.09] };
    const contract = { underlying: 'basket', weights: [0, 1] };
    const result = await pricePut({ model: { volatility: [curve(2), curve(1)], rate }, contract });
    const varianceAt = (t) => 0.09 * Math.min(t, 0.25) + 0.0225 * Math.max(t - 0.55, 0);
    expectPrice(
      result,
      putValue(TENTHS, varianceAt, (t) => 0.02 * t + 0.07 * Math.max(t - 0.42, 0)),
    );
  });

  it('prices a Bachelier spread, whose shocks grow with the forward', async () => {
    const market = { spot: [5, 2], volatility: undefined, correlation: 0, rate: 0.15, dividend: 0.03 };
    const model = {
      type: 'bachelier',
      ...market,
      diffusion: [
        [3, 1, 0],
        [1, -2, 2],
      ],
    };
    const result = await pricePut({
      model,
      contract: { underlying: 'basket', weights: [1, -1], strike: 4, maturity: 2 },
    });
    const varianceAt = (t) => (17 * (1 - Math.exp(-0.24 * t))) / 0.24;
    const reward = (w, t) => Math.exp(-0.15 * t) * (4 - Math.exp(0.12 * t) * (3 + w));
    expectPrice(
      result,
      latticeValue(
        TENTHS.map((t) => 2 * t),
        varianceAt,
        reward,
      ),
    );
  });
});

describe('other contracts', () => {
  const one = { model: { assets: 1 } };

  it('prices the call on the higher of two assets', async () => {
    const model = { spot: 100, dividend: 0.1, rate: 0.05, correlation: 0 };
    const contract = { type: 'call', underlying: 'max', strike: 100, maturity: 3, dates: 9 };
    expectPrice(await pricePut({ model, contract, method: { primalPaths: 100_000 } }), 13.902);
  });

  it('takes uneven dates', async () => {
    const dates = [0.013, 0.5, 0.52, 1];
    expectPrice(await pricePut({ ...one, contract: { dates } }), putValue(dates), 0.0003);
  });

  it('takes a payoff that depends on time', async () => {
    const contract = {
      type: 'custom',
      underlying: undefined,
      strike: undefined,
      payoff: 'abs(S[1] - 40) * (2 - 1.5 * t)',
    };
    const reward = (w, t) => Math.exp(-0.06 * t) * Math.abs(40 * Math.exp(w + 0.04 * t) - 40) * (2 - 1.5 * t);
    expectPrice(
      await pricePut({ ...one, contract }),
      latticeValue(TENTHS, (t) => 0.04 * t, reward),
      0.0005,
    );
  });

  it.each(['bermudan', 'american'])('exercises a deep %s put today, unless it must wait', async (exercise) => {
    const model = { assets: 1, spot: 20 };
    const today = await pricePut({ model, contract: { exercise } });
    for (const value of [today.price, today.direct, today.lower.value]) expect(value).toBeCloseTo(20, 4);
    const firstExercise = exercise === 'bermudan' ? 0.3 : 0.333;
    const later = await pricePut({ model, contract: { exercise, firstExercise } });
    expectPrice(later, 40 * Math.exp(-0.06 * firstExercise) - 20, 0.0002);
  });

  it('shares stopping regions among very many dates', async () => {
    expectPrice(await pricePut({ ...one, contract: { dates: 1000 }, method: { points: 500 } }), TABLE[1].american);
  });

  it('gives a worthless option no value, and says what is known of it', async () => {
    const { price, warnings } = await pricePut({ contract: { strike: 1 } });
    expect(price).toBe(0);
    expect(warnings.join()).toMatch(/None of 8192 paths/);
  });

  it('scales with the price level', async () => {
    const { price } = await pricePut({ contract: AMERICAN });
    for (const level of [1e-12, 1e12]) {
      const scaled = await pricePut({ model: { spot: 40 * level }, contract: { ...AMERICAN, strike: 40 * level } });
      expect(scaled.price / level).toBeCloseTo(price, 4);
    }
  });
});
