import { describe, expect, it } from 'vitest';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectBrackets, expectNear } from '../../support/bounds.js';
import { priceOne, refusalOf } from '../../support/pricing.js';
import * as truth from '../../support/truths.js';

const one = { type: 'black-scholes', spot: 100, volatility: 0.25, dividend: 0.02, rate: 0.03 };
const two = { ...one, spot: [52, 195], volatility: [0.3, 0.22], dividend: [0.01, 0.03], correlation: 0.55 };
const still = { ...one, volatility: 0, dividend: 0, rate: 0 };
const sheet = (events, terms) => ({ type: 'term-sheet', events, ...terms });
const quarters = (to) => ({ from: '3M', to, step: '3M' });

const note = (coupon, ...choices) =>
  sheet(
    [
      { dates: { from: '1M', to: '18M', step: '1M' }, when: 'worst <= 0.65', set: { hit: 1 } },
      { name: 'coupon', dates: quarters('18M'), pay: coupon },
      ...choices,
      { name: 'redemption', dates: 1.5, redeem: '100 * if(hit, min(worst, 1), 1)' },
    ],
    { constants: { initial: [50, 200] }, define: { worst: 'min(S / initial)' }, state: { hit: 0 } },
  );
const call = { name: 'call', dates: quarters('15M'), issuerCall: 100 };

describe('against quadrature', () => {
  it('a note that both sides may end', async () => {
    const contract = note(2.5, call, { name: 'put', dates: quarters('15M'), exercise: 85 });
    const result = await priceOne({ model: two, contract, tolerance: 0.001 });
    expectBrackets(result, 101.4215, { slack: 0.002, tolerance: 0.001 });
    const { cashFlows, gap, issuerGap, expectedLife } = result.diagnostics;
    const total = (part, flows) => flows.reduce((sum, flow) => sum + flow[part], 0);
    expect(result.upper.value - result.lower.value).toBeCloseTo(gap, 9);
    expect(total('value', cashFlows)).toBeCloseTo(result.lower.value + issuerGap, 9);
    const endings = cashFlows.filter(({ action }) => action !== 'pay');
    expect(total('probability', endings)).toBeCloseTo(1, 9);
    expect(endings.reduce((sum, { time, probability }) => sum + time * probability, 0)).toBeCloseTo(expectedLife, 9);
    expect(cashFlows[0]).toEqual({
      name: 'coupon',
      action: 'pay',
      time: 0.25,
      probability: 1,
      value: expect.closeTo(2.5 * Math.exp(-0.0075), 4),
    });
    expect(result.european).toBeNull();
  });

  it('a convertible bond', async () => {
    const model = { ...one, spot: 85, volatility: 0.3, dividend: 0.03, rate: 0.05 };
    const contract = sheet([
      { dates: { from: 0.5, to: 5, count: 10 }, pay: 1.5 },
      { dates: quarters(5), exercise: 'S[1]' },
      { dates: { from: 1, to: 4.5, step: '6M' }, issuerCall: 'max(115, S[1])' },
      { dates: 5, redeem: 100 },
    ]);
    const result = await priceOne({ model, contract, tolerance: 0.001 });
    expectBrackets(result, 105.9138, { slack: 0.002, tolerance: 0.001 });
    const bond = Array.from({ length: 10 }, (_, i) => 1.5 * Math.exp(-0.025 * (i + 1))).reduce((a, b) => a + b);
    expectNear(result.diagnostics.withoutChoices, bond + 100 * Math.exp(-0.25));
  });

  it('a swing with three rights', async () => {
    const model = { ...one, assets: 2, volatility: 0.2, dividend: 0.1, rate: 0.05 };
    const contract = sheet([{ dates: { from: 1 / 3, to: 3, count: 9 }, exercise: 'max(S) - 100' }], { rights: 3 });
    expectBrackets(await priceOne({ model, contract, tolerance: 0.002 }), 39.133, { slack: 0.001, tolerance: 0.002 });
  });

  it('a swap that is worth less than nothing, to an absolute tolerance', async () => {
    const model = { ...one, spot: [100, 110], volatility: [0.3, 0.2], correlation: 0.4 };
    const contract = sheet([
      { dates: { from: '1M', to: 1, step: '1M' }, pay: 'mean(S) - 112' },
      { dates: { from: '6M', to: '11M', step: '1M' }, exercise: 0 },
    ]);
    const { lower, upper, interval, warnings } = await priceOne({
      model,
      contract,
      tolerance: 1e-5,
      absoluteTolerance: 0.1,
    });
    expect(lower.value - 4 * lower.stdError).toBeLessThan(-13.9788);
    expect(upper.value + 4 * upper.stdError).toBeGreaterThan(-13.9788);
    expect(interval[1] - interval[0]).toBeLessThan(0.105);
    expect(warnings).toEqual([]);
  });

  it("a knock-out's rebate", async () => {
    const contract = {
      type: 'put',
      strike: 100,
      maturity: 1,
      exercise: 'bermudan',
      dates: 12,
      knockOut: { above: 115, rebate: 3 },
    };
    expectBrackets(await priceOne({ model: { ...one, rate: 0.05 }, contract }), 9.1812, { slack: 0.0003 });
  });
});

describe('against closed forms', () => {
  it('a swap that is worth nothing needs no tolerance of its own', async () => {
    const result = await priceOne({
      model: { ...one, dividend: 0.03 },
      contract: sheet([{ dates: quarters(1), pay: 'S[1] - 100' }]),
    });
    expectNear(result.lower, 0);
    expect(result.warnings).toEqual([]);
  });

  it('a cliquet, with a strike for each date and each payment late', async () => {
    const strikes = [1, 1.02, 1.04, 1.06];
    const contract = sheet(
      [
        { dates: quarters(1), pay: '100 * max(S[1] / last - strike, 0)', values: { strike: strikes }, paidAfter: '6M' },
        { dates: quarters(1), set: { last: 'S[1]' } },
      ],
      { state: { last: 100 } },
    );
    const calls = strikes.map(
      (strike, i) =>
        Math.exp(-0.03 * (i / 4 + 0.5)) * truth.blackScholes(1, { ...one, strike: 100 * strike, maturity: 0.25 }),
    );
    expectBrackets(
      await priceOne({ model: one, contract }),
      calls.reduce((a, b) => a + b),
    );
  });

  it("a forward start on each asset, by Margrabe's formula", async () => {
    const model = { ...two, dividend: 0, rate: 0 };
    const events = [
      { dates: 0.5, set: { start: 'S' } },
      { dates: 1.5, pay: 'max(S / start) - 1' },
    ];
    const exact = truth.black(1, 1, 1, Math.sqrt(0.09 + 0.0484 - 2 * 0.55 * 0.066));
    const result = await priceOne({
      model,
      contract: sheet(events, { state: { start: [1, 1] } }),
      absoluteTolerance: 0.001,
    });
    expectNear(result.lower, exact);
  });

  it('as many rights as dates are that many options', async () => {
    const contract = sheet([{ dates: quarters(1), exercise: '100 - S[1]' }], { rights: 9 });
    const puts = [1, 2, 3, 4].map((i) => truth.blackScholes(-1, { ...one, strike: 100, maturity: i / 4 }));
    expectBrackets(
      await priceOne({ model: one, contract }),
      puts.reduce((a, b) => a + b),
    );
  });

  it("Heston's put, as a sheet", async () => {
    const model = {
      type: 'heston',
      spot: 100,
      rate: 0.03,
      variance: 0.05,
      longVariance: 0.06,
      meanReversion: 2,
      volOfVariance: 0.4,
      spotVarianceCorrelation: -0.6,
    };
    const exact = truth.hestonCall({ ...model, strike: 100, maturity: 1 }) - 100 + 100 * Math.exp(-0.03);
    expectBrackets(
      await priceOne({ model, contract: sheet([{ dates: 1, exercise: '100 - S[1]' }]), tolerance: 0.01 }),
      exact,
      { tolerance: 0.01 },
    );
  });

  it('an average of fixings, some of them past', async () => {
    // Under Bachelier the mean of two past and two coming fixings is normal.
    const model = { type: 'bachelier', spot: 100, volatility: 20, rate: 0 };
    const contract = {
      type: 'call',
      underlying: 'time-average',
      strike: 100,
      maturity: 1,
      exercise: 'european',
      fixings: [0.5, 0.75],
      pastFixings: [90, 110],
    };
    expectBrackets(await priceOne({ model, contract }), 5 * Math.sqrt(4 * 0.5 + 0.25) * truth.normalDensity(0));
  });
});

describe('the order of events on one date', () => {
  const at = (dates, ...events) => events.map((event) => ({ dates, ...event }));
  const later = { dates: 2, redeem: 50 };
  it.each([
    ['a coupon before a call is kept', [...at(1, { pay: 5 }, { issuerCall: 40 }), later], 45],
    ['a coupon after a call is lost', [...at(1, { issuerCall: 40 }, { pay: 5 }), later], 40],
    ['the holder may go before the call', [...at(1, { exercise: 45 }, { issuerCall: 40 }), later], 45],
    ['the issuer may go before the holder', [...at(1, { issuerCall: 40 }, { exercise: 45 }), later], 40],
    ['a redemption ends what follows it', [...at(1, { redeem: 7 }, { pay: 5 }, { exercise: 99 }), later], 7],
    ['one right a date', [...at(1, { exercise: 3 }, { exercise: 4 }), later], 54, { rights: 2 }],
    ['a call may follow an exercise', [...at(1, { exercise: 3 }, { issuerCall: 40 }), later], 43, { rights: 2 }],
    ['the last right ends it', [{ dates: [1, 1.5], exercise: 30 }, later], 80, { rights: 2 }],
    [
      'all of a set is read before it is written',
      at(1, { set: { a: 'b', b: 'a' } }, { pay: '10 * a + b' }),
      21,
      { state: { a: 1, b: 2 } },
    ],
    ['a choice may be open today', [...at(0, { pay: 1 }, { issuerCall: 40 }), later], 41],
    ['all may be today', at(0, { pay: -1 }, { exercise: 4 }), 3],
    ['the holder may pay to leave', [...at(1, { exercise: -2 }), { dates: 2, pay: -9 }], -2],
  ])('%s', async (_, events, value, terms) => {
    const { lower, upper } = await priceOne({ model: still, contract: sheet(events, terms) });
    expect([lower.value, upper.value]).toEqual([expect.closeTo(value, 4), expect.closeTo(value, 4)]);
  });
});

it('draws inner paths only from the dates of choice', async () => {
  const innerSteps = async (count) => {
    const contract = note(3, call);
    contract.events[0].dates = { from: 1.5 / count, to: 1.5, count };
    const { runShardHere } = await import('../../../dist/shared/pricing/run-shard.js');
    const { proto } = await import('../../../dist/shared/shards/messages.js');
    let steps = 0;
    async function execute(shard) {
      const bytes = runShardHere(shard);
      if (shard.address.includes('/dual-')) steps += proto.ShardResult.decode(bytes).regression.dual.steps;
      return bytes;
    }
    await priceOne(
      { model: two, contract, method: { trainingPaths: 1000, primalPaths: 100, dualPaths: 200, subPaths: 2 } },
      { execute },
    );
    return steps;
  };
  expect((await innerSteps(240)) / (await innerSteps(30))).toBeLessThan(8 * 1.5);
});

describe('bad input', () => {
  const pay = (formula, terms) => sheet([{ dates: 1, pay: formula }], terms);
  it.each([
    [
      pay('cupon', { constants: { coupon: 2 } }),
      /events\[0\].pay: column 1: unknown name "cupon"; did you mean "coupon"/,
    ],
    [pay('a', { define: { a: 'b + 1', b: '2 * a' } }), /define.b: column 5: the definitions go in a circle, a → b → a/],
    [pay('1', { define: { a: 'nope' } }), /define.a: column 1: unknown name "nope"/],
    [pay('2 * a', { define: { a: '1 + S[3]' } }), /in contract.define.a, column 7: the index of S must be/],
    [pay('S'), /gives one value for each asset/],
    [pay('sum(k)', { constants: { k: [1, 2, 3] } }), /constants.k: has 3 entries for 2 assets/],
    [pay('t', { constants: { t: 1 } }), /constants.t: has the name of the time/],
    [pay('a', { constants: { a: 1 }, state: { a: 1 } }), /state.a: has the name of contract.constants.a/],
    [pay(1, { rights: 2 }), /rights: is only for a sheet with an exercise/],
    [sheet([{ dates: 1, exercise: 1 }], { rights: 51 }), /rights: is 51, but must be at most 50/],
    [sheet([{ dates: 1, pay: 1, redeem: 100 }]), /events\[0\]: has pay and redeem, but takes one action/],
    [sheet([{ dates: 1, when: 1 }]), /events\[0\]: has no action/],
    [sheet([{ dates: 1, issuercal: 1 }]), /issuercal: is not a known key; did you mean "issuerCall"/],
    [sheet([{ dates: [1, 2], pay: 'k', values: { k: [1] } }]), /values.k: has 1 entries for 2 dates/],
    [sheet([{ dates: 'quaters', pay: 1 }], { schedules: { quarters: [1] } }), /did you mean "quarters"/],
    [sheet([{ dates: { from: 1, to: 2 }, pay: 1 }]), /dates.step: is missing; give step or count/],
    [
      sheet([{ dates: 1, set: { hot: 1 } }], { state: { hit: 0 } }),
      /set.hot: is not in contract.state; did you mean "hit"/,
    ],
    [sheet([{ dates: -1, pay: 1 }]), /events: pay nothing from today on/],
    [sheet(Array(101).fill({ dates: 1, pay: 1 })), /events: has 101 entries, but needs at most 100/],
    [sheet(Array(5).fill({ dates: 1, exercise: 1 })), /more than 4 choices/],
  ])('%j', (contract, message) => {
    expect(refusalOf({ model: two, contract })).toMatch(message);
  });

  it.each(['coercion', 'ssap', 'stochastic-grid', 'projection', 'irregular-grid'])(
    '%s refuses a sheet and a rebate',
    (method) => {
      const rebate = {
        type: 'put',
        strike: 9,
        maturity: 1,
        exercise: 'bermudan',
        dates: 2,
        knockOut: { above: 200, rebate: 1 },
      };
      for (const contract of [pay(1), rebate])
        expect(refusalOf({ model: one, contract, method })).toMatch(/one payment.*can price it: regression$/);
    },
  );

  it('names the event whose amount is not a number', async () => {
    await expect(priceOne({ model: one, contract: pay('log(S[1] - 100)') })).rejects.toThrow(
      /contract.events\[0\] is NaN/,
    );
  });
});

describe('notices', () => {
  const noticesOf = (contract, more) => validateStudy({ model: one, contract, ...more }).notices;

  it('tell of state that no payment reads', () => {
    const events = [
      { dates: 1, set: { seen: 'seen + 1', used: 'helper', helper: 1 } },
      { dates: 2, pay: 'used' },
    ];
    expect(noticesOf(sheet(events, { state: { seen: 0, used: 0, helper: 0 } }))).toEqual([
      expect.stringMatching(/^contract.state.seen is never read/),
    ]);
  });

  it('tell of dates that are past, whose values go with them', async () => {
    const dates = { from: '2026-10-31', to: '2027-04-30', step: '2M' };
    const events = [
      { dates, set: { sum: 'sum + k' }, values: { k: [1, 2, 4, 8] } },
      { dates: '2027-06-30', pay: 'sum' },
    ];
    const study = { model: still, contract: sheet(events, { state: { sum: 100 } }), valuationDate: '2027-01-15' };
    const { price, diagnostics } = await priceOne(study);
    expect(price).toBeCloseTo(112, 4);
    expect(diagnostics.notices).toEqual([
      expect.stringMatching(/events\[0\] has 2 dates in the past.*contract.state must hold what they did/),
    ]);
    expect(validateStudy(validateStudy(study).document).notices).toEqual(diagnostics.notices);
  });

  it("tell an option's dates in the past, and dates that are no fixings", () => {
    const put = { type: 'put', strike: 100, maturity: 1, exercise: 'bermudan' };
    const dated = { ...put, dates: ['2027-01-01', '2027-06-01'], firstExercise: '2026-12-01' };
    expect(noticesOf(dated, { valuationDate: '2027-01-15' })).toEqual([
      expect.stringMatching(/firstExercise is in the past/),
      expect.stringMatching(/dates has 1 date in the past/),
    ]);
    expect(noticesOf({ ...put, underlying: 'time-average', exercise: 'european', dates: [0.5, 1] })).toEqual([
      expect.stringMatching(/list them as contract.fixings/),
    ]);
  });

  it("are not drawn by a sheet's own names, however they are spelt, or by sweeping one", () => {
    const contract = sheet([{ dates: 1, pay: 'knockout + Strike' }], { constants: { knockout: '60%', Strike: 2 } });
    const study = validateStudy({ model: one, contract, sweep: { 'contract.constants.Strike': [1, 3] } });
    expect(study.notices).toEqual([]);
    expect(study.scenario(1).problem.spec.contract.constants).toEqual({ knockout: 0.6, Strike: 3 });
  });
});
