import { describe, expect, it } from 'vitest';
import { exercise } from '../../../dist/bench/crosscheck/reference/events.js';
import { asset, call, infix, print, TIME } from '../../../dist/bench/crosscheck/reference/formula.js';
import { referencePrice } from '../../../dist/bench/crosscheck/reference/index.js';
import { priceByInduction } from '../../../dist/bench/crosscheck/reference/induction.js';
import { lawOf } from '../../../dist/bench/crosscheck/reference/laws.js';
import { hestonVariance } from '../../../dist/bench/crosscheck/reference/second-factors.js';
import { priceWithSecondFactor } from '../../../dist/bench/crosscheck/reference/two-factor.js';
import * as truth from '../../support/truths.js';
import { expectPrice, market, modelOf } from './support.js';

const priceOf = (model, contract) =>
  referencePrice({ model, contract: { type: 'call', strike: 100, maturity: 1, exercise: 'european', ...contract } });

describe('against closed forms', () => {
  it('Black-Scholes under step curves', () => {
    const volatility = [{ times: [0.25, 0.6], values: [0.4, 0.1] }];
    const rate = { times: [0.5, 5], values: [-0.01, 0.07] };
    const exact = truth.blackScholes(1, { ...market, strike: 100, rate: 0.03, volatility: Math.sqrt(0.0475) });
    expectPrice(priceOf(modelOf(1, { volatility, rate })), exact);
  });

  it.each([-1, -0.4, 0.9, 1])("Margrabe's exchange option at correlation %d", (correlation) => {
    const model = modelOf(2, { spot: [100, 95], volatility: [0.3, 0.2], correlation });
    const exact = truth.black(1, 100, 95, Math.sqrt(0.13 - 0.12 * correlation));
    expectPrice(priceOf(model, { weights: [1, -1], strike: 0 }), exact);
  });

  it('a geometric mean of three assets, whose steps are not round on the lattice', () => {
    const [early, late] = [
      [0.4, 0.15, 0.2],
      [0.15, 0.3, 0.35],
    ];
    const volatility = early.map((value, i) => ({ times: [0.5, 1], values: [value, late[i]] }));
    const ownVariance = [...early, ...late].reduce((total, value) => total + value ** 2 / 2, 0);
    const variance = (0.5 * ownVariance + (0.5 * (0.75 ** 2 + 0.8 ** 2)) / 2) / 9;
    const forward = 100 * Math.exp(0.05 - ownVariance / 6 + variance / 2);
    // A barrier out of reach makes the induction stop halfway.
    const contract = { underlying: 'geometric', dates: 2, knockOut: { above: 1e9 } };
    const exact = Math.exp(-0.05) * truth.black(1, forward, 100, Math.sqrt(variance));
    expectPrice(priceOf(modelOf(3, { volatility, correlation: 0.5 }), contract), exact);
  });

  it("a digital on two assets, by Sheppard's quadrant formula", () => {
    const median = 100 * Math.exp(0.03);
    const payoff = infix(call('min', asset(0), asset(1)), '>=', median);
    const exact = Math.exp(-0.05) * (0.25 + Math.asin(0.6) / (2 * Math.PI));
    expectPrice(priceOf(modelOf(2, { correlation: 0.6 }), { type: 'custom', payoff }), exact);
  });

  it('a payment on one date', () => {
    const contract = { type: 'custom', payoff: infix(TIME, '==', 0.3), maturity: 3, exercise: 'bermudan', dates: 10 };
    expectPrice(priceOf(modelOf(1), contract), Math.exp(-0.015));
  });

  it('a Bachelier spread', () => {
    const model = modelOf(2, { type: 'bachelier', spot: [-4, 6], volatility: [20, 10], correlation: 0.6 });
    const deviation = Math.sqrt((260 * Math.expm1(0.1)) / 0.1);
    const d = (5 - 10 * Math.exp(0.05)) / deviation;
    const exact = Math.exp(-0.05) * deviation * (d * truth.normalCdf(d) + truth.normalDensity(d));
    expectPrice(priceOf(model, { weights: [1, -1], strike: -5 }), exact);
  });

  it.each([0, 1])("Merton's series, on asset %d of two", (index) => {
    const jumps = { jumpIntensity: [1, 0.3], jumpMean: [-0.1, 0.05], jumpVolatility: [0.15, 0.25] };
    const own = Object.fromEntries(Object.entries(jumps).map(([field, values]) => [field, values[index]]));
    const model = modelOf(2, { type: 'merton', correlation: -0.7, ...jumps });
    const exact = truth.merton(1, { ...market, strike: 100, ...own });
    expectPrice(priceOf(model, { weights: [1 - index, index] }), exact);
  });

  it("Heston's call, by its Riccati equations", () => {
    const fields = {
      variance: 0.09,
      longVariance: 0.04,
      meanReversion: 2,
      volOfVariance: 0.6,
      spotVarianceCorrelation: -0.7,
    };
    const exact = truth.hestonCall({ ...market, strike: 100, ...fields });
    expectPrice(priceOf(modelOf(1, { type: 'heston', ...fields })), exact);
  });

  it('a floating-strike average, by the symmetry of Henderson and Wojakowski (2002)', () => {
    const put = { type: 'put', underlying: 'time-average' };
    const fixed = priceOf(modelOf(1, { rate: 0.02, dividend: [0.07] }), put);
    expectPrice(priceOf(modelOf(1, { rate: 0.07, dividend: [0.02] }), { ...put, strike: 'floating' }), fixed.value);
  });
});

describe('against published values', () => {
  it.each([
    [2, 13.902],
    [3, 18.69],
  ])('the Bermudan max call on %d assets, from the lattice in Andersen and Broadie (2004)', (assets, exact) => {
    const contract = { underlying: 'max', maturity: 3, exercise: 'bermudan', dates: 9 };
    const lastDigit = assets === 2 ? 0.001 : 0.01;
    expectPrice(priceOf(modelOf(assets, { dividend: Array(assets).fill(0.1) }), contract), exact, lastDigit);
  });

  it('the continuous average of Linetsky (2004)', () => {
    expectPrice(
      priceOf(modelOf(1, { spot: [2], volatility: [0.5] }), { underlying: 'time-average', strike: 2 }),
      0.246416,
    );
  });

  it('the discrete down-and-out call of Broadie, Glasserman and Kou (1997)', () => {
    const contract = { maturity: 0.2, dates: 50, knockOut: { below: 95 } };
    expectPrice(priceOf(modelOf(1, { volatility: [0.3], rate: 0.1 }), contract), 4.907, 0.0005);
  });
});

it('prices a Bermudan put as a tree does', () => {
  const exact = truth.bermudan(-1, { ...market, strike: 100, dates: 10, steps: 4000 });
  expectPrice(priceOf(modelOf(1), { type: 'put', exercise: 'bermudan', dates: 10 }), exact);
});

describe('finite differences', () => {
  const put = { type: 'put', strike: 100, maturity: 1 };
  const bermudan = { ...put, exercise: 'bermudan', dates: 4 };

  it("match Heston's integral where the variance sticks at zero", () => {
    const fields = {
      variance: 0.04,
      longVariance: 0.04,
      meanReversion: 0.5,
      volOfVariance: 1,
      spotVarianceCorrelation: -0.5,
    };
    const model = modelOf(1, { type: 'heston', ...fields });
    expectPrice(
      priceWithSecondFactor(100, hestonVariance(model), { ...put, exercise: 'european' }),
      priceOf(model, put).value,
    );
  });

  it.each(['volatilityProcess', 'rateProcess'])(
    'match quadrature on a Bermudan put as the %s loses its noise',
    (name) => {
      const still = { meanReversion: 2, volatility: 0, marketCorrelation: 0 };
      const processes = { volatilityProcess: { ...still, mean: 0.2 }, rateProcess: { ...still, mean: 0.05 } };
      const withNoise = (volatility) => {
        const moving = { ...still, mean: 1.5 * processes[name].mean, volatility };
        return modelOf(1, { type: 'stochastic-vol-rates', marketCorrelation: 0.3, ...processes, [name]: moving });
      };
      expectPrice(priceOf(withNoise(0.01), bermudan), priceOf(withNoise(0), bermudan).value);
    },
  );

  it('exercise an average early: on the first date, where that is far in the money', () => {
    const past = { underlying: 'time-average', strike: 'floating', averagedFor: 1, averageSoFar: 1000 };
    const early = priceOf(modelOf(1), { ...past, exercise: 'bermudan', dates: [0.5, 1] });
    const average = (1000 + (100 * Math.expm1(0.025)) / 0.05) / 1.5;
    expectPrice(early, Math.exp(-0.025) * average - 100);
  });
});

it('carries discrete states: a knock-in and a knock-out add up to the plain option', () => {
  const knockIn = (values, [price]) => price <= 90 && (values[0] = values[1]);
  const payOnceIn = (values, [price]) => (values[1] = Math.max(price - 100, 0));
  const dates = [0.25, 0.5, 0.75, 1].map((time) => ({ time, events: time < 1 ? [knockIn] : [knockIn, payOnceIn] }));
  const plain = priceByInduction(lawOf(modelOf(1)), {
    states: 1,
    dates: [{ time: 1, events: [exercise(([price]) => price - 100)] }],
  });
  const knockedOut = priceOf(modelOf(1), { dates: 4, knockOut: { below: 90 } });
  expectPrice(priceByInduction(lawOf(modelOf(1)), { states: 2, dates }), plain.value - knockedOut.value);
});

it('prints a formula with the brackets that it needs', () => {
  expect(print(infix(-2, '*', infix(call('max', asset(0), TIME), '-', 1)))).toBe('(-2) * (max(S[1], t) - 1)');
});
