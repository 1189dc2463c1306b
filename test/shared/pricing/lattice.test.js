import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { latticesFor } from '../../../dist/shared/pricing/continuous/lattice/choices.js';
import { Columns } from '../../../dist/shared/pricing/continuous/lattice/columns.js';
import { movesOf, variancesOfMoves } from '../../../dist/shared/pricing/continuous/lattice/moves.js';
import { NOISE } from '../../support/bounds.js';
import { expectWithin, problemOf, solve, solveOn, study, valueOn } from '../../support/lattice.js';
import { inlineExecutor, priceOne } from '../../support/pricing.js';
import { bermudan, putOnBest } from '../../support/truths.js';

const hundredths = (min, max) => fc.integer({ min, max }).map((x) => x / 100);
const listOf = (length, item) => fc.array(item, { minLength: length, maxLength: length });

it('the moves give any covariance of the spreads', () => {
  const factors = fc.integer({ min: 1, max: 4 }).chain((size) => listOf(size, listOf(size, hundredths(-100, 100))));
  const property = fc.property(factors, (rows) => {
    const covariance = rows.map((a) => rows.map((b) => a.reduce((total, x, k) => total + x * b[k], 0)));
    const [moves, variances] = [movesOf(rows.length), variancesOfMoves(covariance)];
    const ofMoves = (i, j) => moves.reduce((total, move, k) => total + variances[k] * move[i] * move[j], 0);
    covariance.forEach((row, i) => row.forEach((entry, j) => expect(ofMoves(i, j)).toBeCloseTo(entry, 12)));
  });
  fc.assert(property, { seed: 1 });
});

it('values between columns are exact for the lowest of the prices, ridges and all', () => {
  const identity = [0, 1, 2].map((i) => [0, 1, 2].map((j) => Number(i === j)));
  const columns = new Columns({ centre: [0.2, -0.1, 0], covariance: identity, radius: 4 }, 0.7);
  const property = fc.property(listOf(3, hundredths(-100, 100)), (spreads) => {
    const [corners, shares] = [new Int32Array(4), new Float32Array(4)];
    columns.findCorners(spreads, corners, shares, 0);
    const found = shares.reduce((total, share, k) => total + share * Math.min(0, ...columns.spreadsAt(corners[k])), 0);
    expect(found).toBeCloseTo(Math.min(0, ...spreads), 6);
  });
  fc.assert(property, { seed: 1 });
});

it('a move of negative variance is made only where all the others are', () => {
  const columns = new Columns(
    {
      centre: [0, 0],
      covariance: [
        [1, 0.2],
        [0.2, 0.3],
      ],
      radius: 4,
    },
    0.5,
  );
  const neighbours = columns.neighbours(1, [1, 1, -1]);
  const made = Array.from({ length: columns.count }, (_, column) =>
    [0, 1, 2].map((move) => neighbours[6 * column + 2 * move] !== column),
  );
  expect(made.filter(([first, second, negative]) => negative && !(first && second))).toEqual([]);
  expect(made.filter(([, , negative]) => negative).length).toBeGreaterThan(columns.count / 2);
});

describe('a lattice', () => {
  it.each([
    { assets: 2, runs: 6, widest: 0.002 },
    { assets: 3, runs: 3, widest: 0.01 },
    { assets: 4, runs: 1, widest: 0.03 },
  ])(
    'holds the European on $assets assets where exercise opens at the end (quadrature)',
    ({ assets, runs, widest }) => {
      const drawn = fc.record({
        spot: listOf(assets, fc.integer({ min: 90, max: 110 })),
        volatility: listOf(assets, hundredths(15, 45)),
        correlation: hundredths(0, 80),
        rate: hundredths(0, 6),
      });
      const property = fc.property(drawn, (model) => {
        const truth = putOnBest(model, { strike: 110, maturity: 1 });
        expectWithin(solve(model, { strike: 110, firstExercise: 1 - 1e-8 }), truth, { slack: 3e-4, widest });
      });
      fc.assert(property, { seed: 1, numRuns: runs });
    },
  );

  it('follows curves, though each knot turns the heights (quadrature on their totals)', () => {
    // Variances are 0.09 then 0.01, and 0.01 then 0.16, so the correlation of the totals is 0.6 × 0.035 / (their roots).
    const totals = [0.05, 0.085].map(Math.sqrt);
    const volatility = [0.3, 0.1].map((first, i) => ({ times: [0.5, 1], implied: [first, totals[i]] }));
    const model = { spot: [100, 95], volatility, correlation: 0.6, rate: { times: [0.3, 1], zeroRates: [0.08, 0.03] } };
    const flat = { spot: model.spot, volatility: totals, correlation: 0.021 / (totals[0] * totals[1]), rate: 0.03 };
    const truth = putOnBest(flat, { strike: 100, maturity: 1 });
    expectWithin(solve(model, { firstExercise: 1 - 1e-8 }), truth, { slack: 3e-4, widest: 0.002 });
  });

  it('is an American put on one asset where the other is far lower (a binomial tree)', () => {
    const own = { spot: 36, volatility: 0.2, rate: 0.06 };
    const truth = bermudan(-1, { ...own, strike: 40, maturity: 1, dates: 4000, steps: 4000 });
    const found = solve({ ...own, spot: [36, 1], correlation: 0.3 }, { strike: 40 });
    expectWithin(found, truth, { slack: 1e-4, widest: 0.002 });
  });

  /** True prices of pairs are by finite differences, from bench/crosscheck/reference. */
  it.each([{ spot: [1e4, 100, 100] }, { spot: [100, 1e4, 100, 2e4] }, { spot: [1e4, 100, 2e4, 100, 3e4] }])(
    "finds a pair's ridge among $spot, of which the rest never lead",
    ({ spot }) => {
      const model = { spot, volatility: 0.2, correlation: 0.3, rate: 0.06 };
      expectWithin(solve(model, { type: 'call', underlying: 'min' }), 5.5824, { slack: 1e-4, widest: 0.01 });
    },
  );

  it('finds a ridge that is met within hours (bench/crosscheck/reference, on 28 cells)', () => {
    const assets = { spot: [2486, 2573, 2567], volatility: [0.2809, 0.219, 0.2087] };
    const model = { ...assets, dividend: [0.008914, 0.02512, 0.06435], rate: 0.004129, correlation: 0.4354 };
    expectWithin(solve(model, { strike: 2922 }), 354.48, { slack: 1e-4, widest: 0.001 });
  });

  /** Bermudans of 16, 64 and 256 dates are worth 0.04354, 0.04487 and 0.04550, by bounds within 0.00003. */
  it('allows for a narrow ridge far from the money, on which its extrapolations are too low', () => {
    const assets = { spot: [110, 102, 104, 95, 104], volatility: [0.189, 0.235, 0.16, 0.429, 0.38] };
    const model = { ...assets, dividend: [0.0223, 0.0135, 0.0316, 0.021, 0.0496], rate: 0.0495, correlation: 0.642 };
    expectWithin(solveOn(4, problemOf(model, { strike: 87, maturity: 0.5 })), 0.0461, { slack: 0, widest: 0.01 });
  });

  it('has an error that falls smoothly with the fineness, out of the money on loosely correlated assets', () => {
    const assets = { spot: [94.4, 110, 101, 92.5], volatility: [0.4, 0.45, 0.181, 0.343] };
    const model = { ...assets, dividend: [0.00423, 0.0337, 0.0107, 0.0284], rate: 0.034, correlation: 0.109 };
    const problem = problemOf(model, { type: 'call', underlying: 'min', strike: 115, maturity: 2 });
    // Evenly spaced in 1 / fineness², so that third differences remove the two leading terms.
    const logs = Array.from({ length: 7 }, (_, k) => Math.log(valueOn(problem, (0.2 - 0.022 * k) ** -0.5)));
    const swings = logs.slice(3).map((_, k) => (logs[k + 3] - 3 * logs[k + 2] + 3 * logs[k + 1] - logs[k]) / 8);
    expect(Math.max(...swings.map(Math.abs))).toBeLessThan(1e-4);
  });

  it('exercises a call on the minimum today where it has no strike, as the minimum only sinks', () => {
    const model = { spot: [100, 104], volatility: [0.2, 0.3], correlation: 0.3, rate: 0.05 };
    expectWithin(solve(model, { type: 'call', underlying: 'min', strike: 0 }), 100, { slack: 0, widest: 0.001 });
  });

  it('is a shorter option where prices all but stop, and nothing is earned by waiting', () => {
    const model = { spot: [100, 95], correlation: 0.3, rate: 0 };
    const volatility = [0.3, 0.2].map((own) => ({ times: [1, 2], implied: [own, own * Math.sqrt(0.50005)] }));
    const shorter = solveOn(4, problemOf({ ...model, volatility: [0.3, 0.2] }));
    expectWithin(solve({ ...model, volatility }, { maturity: 2 }), shorter.value, { slack: 2e-4, widest: 0.002 });
  });

  it.each([
    ['one price can never leave the other', { correlation: 1 }, {}],
    ['a price drops by a dividend', { discreteDividends: [{ time: 0.5, amount: 1 }] }, {}],
    ['the money is six standard deviations away', {}, { strike: 30 }],
    ['nothing is ever paid', {}, { strike: 0 }],
    ['there are six assets', { assets: 6 }, {}],
    ['the payoff has no ridge', {}, { underlying: 'min' }],
  ])('is not tried where %s', (_, model, contract) => {
    expect(latticesFor(problemOf({ assets: 2, spot: 100, volatility: 0.2, rate: 0.03, ...model }, contract))).toEqual(
      [],
    );
  });
});

describe('an American ridge on a few assets', () => {
  const PAIR = { spot: [107, 99.4], volatility: [0.366, 0.178], dividend: [0.000292, 0.0271], correlation: 0.685 };
  const [model, truth] = [{ ...PAIR, rate: 0.00302 }, 6.4726];

  it.each([{}, { dates: 4 }])('has the interval of the lattices, and the bounds of a grid, given %o', async (terms) => {
    const executor = inlineExecutor();
    const { price, interval, lower, warnings, diagnostics } = await priceOne(study(model, terms), executor);
    expect(executor.shards.map(({ kind }) => kind)).not.toContain('continuous.ladder');
    expect(Math.abs(price - truth)).toBeLessThan(diagnostics.american.allowance + 1e-4 * truth);
    expect(interval[1] - interval[0]).toBeCloseTo(2 * diagnostics.american.allowance, 10);
    expect(lower.value + NOISE * lower.stdError).toBeLessThan(truth);
    expect(diagnostics.american.dates).toBe(terms.dates ?? 32);
    expect(warnings).toEqual([]);
  });

  it('has deltas within 5% that agree with the slopes of lattices', async () => {
    const { greeks } = await priceOne(study(model, {}, { greeks: ['delta'] }));
    greeks.delta.forEach(({ value, stdError }, asset) => {
      const [up, down] = [1, -1].map((by) => solve({ ...model, spot: model.spot.with(asset, model.spot[asset] + by) }));
      const slope = (up.value - down.value) / 2;
      expect(Math.abs(value - slope)).toBeLessThan(NOISE * stdError);
      expect(stdError).toBeLessThan(0.05 * Math.abs(slope));
    });
  });

  it('refines to a tight tolerance', async () => {
    const { interval, warnings } = await priceOne(study(model, {}, { tolerance: 2e-4 }));
    expect(interval[1] - interval[0]).toBeLessThan(1.05 * 2e-4 * truth);
    expect(Math.abs(interval[0] - truth)).toBeLessThan(3e-4 * truth);
    expect(warnings).toEqual([]);
  });

  it('is the reward where today is on the ridge and deep in the money', async () => {
    const { price, interval } = await priceOne(
      study({ assets: 3, spot: 100, volatility: 0.2, rate: 0.05 }, { strike: 130 }),
    );
    expect(price).toBeCloseTo(30, 4);
    expect(interval[1] - interval[0]).toBeLessThan(2e-4 * price);
  });

  it('names a budget that affords a finer lattice', async () => {
    const triple = { assets: 3, spot: 100, volatility: 0.2, correlation: 0.2, rate: 0.03 };
    const within = (budget) => priceOne(study(triple, { strike: 90 }, { budget, tolerance: 0.002 }));
    const [, budget] = /a finer lattice, and a budget of at least (\d+) s/.exec((await within(0.8)).warnings.join());
    expect((await within(Number(budget))).warnings).toEqual([]);
  });
});
