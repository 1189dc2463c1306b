import { describe, expect, it } from 'vitest';
import { arena } from '../../../dist/shared/kernels/paths.js';
import { Simulation } from '../../../dist/shared/problem/simulation.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectBrackets } from '../../support/bounds.js';
import { priceAll, priceOne, refusalOf } from '../../support/pricing.js';
import { bermudan, tree } from '../../support/truths.js';

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describe('rewards along paths, against their definitions', () => {
  const model = { type: 'black-scholes', spot: [100, 90, 110], volatility: 0.4, rate: 0.05, maxStep: 0.07 };
  const dates = [0, 0.1, 0.15, 0.4, 0.45, 0.7, 0.9, 1];
  const onDates = (history) => history.filter(({ isDate }) => isDate).map(({ S }) => mean(S));
  const integral = (history) =>
    history
      .slice(1)
      .reduce((total, { t, S }, i) => total + ((t - history[i].t) * (mean(S) + mean(history[i].S))) / 2, 0);

  it.each([
    [{ type: 'put', weights: [1, -2, 0.5], strike: -20 }, ({ S }) => -20 - (S[0] - 2 * S[1] + S[2] / 2)],
    [{ underlying: 'max' }, ({ S }) => Math.max(...S) - 95],
    [{ underlying: 'min' }, ({ S }) => Math.min(...S) - 95],
    [{ underlying: 'geometric' }, ({ S }) => Math.cbrt(S[0] * S[1] * S[2]) - 95],
    [{ underlying: 'time-average' }, ({ t, S }, history) => (t > 0 ? integral(history) / t : mean(S)) - 95],
    [
      { underlying: 'time-average', strike: 'floating', averagedFor: 0.5, averageSoFar: 104 },
      ({ t, S }, history) => (52 + integral(history)) / (0.5 + t) - mean(S),
    ],
    [{ underlying: 'window-max', window: 3 }, (_, history) => Math.max(...onDates(history).slice(-3)) - 95],
    [
      { underlying: 'window-range', window: 4, strike: 5 },
      (_, history) => Math.max(...onDates(history).slice(-4)) - Math.min(...onDates(history).slice(-4)) - 5,
    ],
    [
      { knockOut: { above: 115, below: 90 } },
      ({ S }, history) => (onDates(history).every((x) => x > 90 && x < 115) ? mean(S) - 95 : 0),
    ],
    [
      { type: 'custom', strike: undefined, payoff: 'largest(S, 2) - 95 * exp(t / 10)' },
      ({ t, S }) => S.toSorted((a, b) => a - b)[1] - 95 * Math.exp(t / 10),
    ],
  ])('%j', (terms, payoff) => {
    const contract = JSON.parse(
      JSON.stringify({ type: 'call', strike: 95, maturity: 1, exercise: 'bermudan', dates, ...terms }),
    );
    const { problem } = validateStudy({ model, contract }).scenario(0);
    const { times, isDate } = problem.timeline;
    expect(times.filter((_, step) => isDate[step])).toEqual(dates);
    arena.scope(() => {
      const simulation = new Simulation(problem);
      const { block } = simulation;
      const histories = Array.from({ length: 50 }, () => []);
      times.forEach((t, step) => {
        if (step === 0) simulation.start({ seed: 1, stage: 'test', first: 0, count: 50 });
        else simulation.advance(step - 1);
        histories.forEach((history, path) => {
          history.push({ t, isDate: isDate[step], S: simulation.model.prices.map((row) => block.read(row)[path]) });
          const exact = Math.exp(-0.05 * t) * Math.max(payoff(history.at(-1), history), 0);
          if (isDate[step]) expect(block.read(simulation.option.reward)[path]).toBeCloseTo(exact, 3);
        });
      });
    });
  });
});

describe('prices against a tree', () => {
  const market = { spot: 36, volatility: 0.3, rate: 0.08 };
  const model = { type: 'black-scholes', ...market };
  const put = { type: 'put', strike: 40, maturity: 1, exercise: 'bermudan', dates: 10 };
  const slack = 2e-3;

  it('with a lock-out', async () => {
    const result = await priceOne({ model, contract: { ...put, firstExercise: 0.7 } });
    expect(result.diagnostics.exercise.times).toHaveLength(4);
    expectBrackets(
      result,
      tree({ ...market, ...put }, (S, t, held) => (t > 0.69 ? Math.max(40 - S, held) : held)),
      { slack },
    );
  });

  it('on uneven dates, which need not include today or the maturity', async () => {
    const dates = [0.1, 0.2, 0.8];
    const result = await priceOne({ model, contract: { ...put, dates } });
    const allowed = (t) => dates.some((date) => Math.abs(date - t) < 1e-9);
    expectBrackets(
      result,
      tree({ ...market, ...put }, (S, t, held) => (allowed(t) ? Math.max(40 - S, held) : held)),
      { slack },
    );
    expect(result.warnings.join()).toMatch(/last exercise date, 0\.8, is before the maturity/);
  });

  it('with a knock-out', async () => {
    const exact = tree({ ...market, ...put, steps: 6000 }, (S, _, held) => (S >= 44 ? 0 : Math.max(40 - S, held)));
    expectBrackets(await priceOne({ model, contract: { ...put, knockOut: { above: 44 } } }), exact, { slack: 0.01 });
  });

  it('for a custom straddle that depends on time', async () => {
    const contract = { type: 'custom', payoff: 'abs(S - 38) - 3 * t', maturity: 1, exercise: 'bermudan', dates: 10 };
    expectBrackets(
      await priceOne({ model, contract }),
      tree({ ...market, ...put }, (S, t, held) => Math.max(Math.abs(S - 38) - 3 * t, held)),
      { slack },
    );
  });

  it('for a custom geometric mean of unequal assets', async () => {
    const volatility = [0.1, 0.2, 0.3, 0.4];
    const variance = mean(volatility.map((x) => x * x));
    const contract = { type: 'custom', payoff: '40 - exp(mean(log(S)))', maturity: 1, exercise: 'bermudan', dates: 10 };
    const exact = bermudan(-1, {
      ...market,
      ...put,
      volatility: Math.sqrt(variance / 4),
      dividend: (variance - variance / 4) / 2,
    });
    expectBrackets(await priceOne({ model: { ...model, volatility }, contract }), exact, { slack });
  });
});

describe('custom payoffs', () => {
  const model = { type: 'black-scholes', assets: 5, spot: 100, volatility: 0.2, dividend: 0.1, rate: 0.05 };
  const dates = { maturity: 3, exercise: 'bermudan', dates: 9 };
  const custom = (payoff, more) => ({ model, contract: { type: 'custom', payoff, ...dates, ...more } });

  it('give the built-in max call its own bounds', async () => {
    const builtIn = await priceOne({ model, contract: { type: 'call', underlying: 'max', strike: 100, ...dates } });
    const { interval } = await priceOne(custom('max(max(S) - 100, 0)'));
    // A custom payoff is fitted in units of its own size, which moves the last digits.
    expect(interval).toEqual(builtIn.interval.map((end) => expect.closeTo(end, 6)));
  });

  it("are tightened by the user's features", async () => {
    const method = { type: 'regression', trainingPaths: 60_000, primalPaths: 20_000, dualPaths: 1000, subPaths: 200 };
    const study = (more) => ({
      model: { ...model, assets: 9 },
      method,
      contract: custom('sum(max(S - 100, 0))', more).contract,
    });
    const [plain, helped] = [
      await priceOne(study()),
      await priceOne(study({ features: ['sum(exp(-abs(S - 100) / 15))'] })),
    ];
    expect(helped.diagnostics.gap).toBeLessThan(plain.diagnostics.gap);
  });

  it('fail their own scenario when they yield NaN or infinity', async () => {
    const results = await priceAll({
      ...custom('1'),
      sweep: { 'contract.payoff': ['max(log(S[1] - 90), 0)', '1 / max(S[1] - 90, 0)', 'S[1]'] },
    });
    expect(results.map(({ status }) => status)).toEqual(['failed', 'failed', 'done']);
    expect(results[0].error).toMatch(/contract\.payoff is NaN or infinite/);
  });

  it.each([
    ['process.exit(0)', /column 8: expected an operator/],
    ['S[6]', /column 3: the index of S must be a whole number from 1 to 5/],
    ['mxa(S)', /column 1: unknown function "mxa"; use one of .*max/],
    ['constructor', /unknown name "constructor"/],
    ['S - 100', /one value for each asset/],
    ['largest(S, t)', /column 12: k must be a whole number/],
    ['1 < S[1] < 2', /comparisons do not chain/],
  ])('refuse %s', (payoff, message) => expect(refusalOf(custom(payoff))).toMatch(message));
});

describe('a contract is refused', () => {
  const model = { type: 'black-scholes', assets: 2, spot: 100, volatility: 0.2, rate: 0.05 };
  const base = { type: 'put', strike: 100, maturity: 1, exercise: 'bermudan', dates: 4 };

  it.each([
    [{ underlying: 'max', weights: [1, 1] }, /contract\.weights: is only for underlying basket/],
    [{ weights: [1, 1, 1] }, /contract\.weights: has 3 entries for 2 assets/],
    [{ strike: 'floating' }, /contract\.strike: can only float/],
    [{ underlying: 'window-max' }, /contract\.window: is missing/],
    [{ underlying: 'window-max', window: 2, exercise: 'american' }, /contract\.exercise: .*use bermudan/],
    [{ underlying: 'time-average', averagedFor: 1 }, /contract\.averageSoFar: is missing/],
    [{ dates: [0.5, 1.5] }, /contract\.dates\[1\]: is 1\.5, after the maturity/],
    [{ dates: 1e6 }, /contract\.dates: .*at most 5000/],
    [{ firstExercise: 2 }, /contract\.firstExercise: is after the last date/],
    [{ knockOut: { above: 90, below: 110 } }, /contract\.knockOut: leaves no price alive/],
    [{ type: 'custom', payoff: 'S[1]' }, /contract\.strike: belongs in the payoff/],
  ])('for %j', (change, message) => expect(refusalOf({ model, contract: { ...base, ...change } })).toMatch(message));
});
