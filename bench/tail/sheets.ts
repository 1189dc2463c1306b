// Term sheets: notes, whose price is mostly their nominal, and options on a path, whose price is all risk.
import type { Random } from '../crosscheck/random.js';
import { drawStrike, evenDates, type Setting, type Trade } from './trade.js';

type Draw = (random: Random, setting: Setting) => object;

const [QUARTERLY, MONTHLY, WEEKLY] = [4, 12, 52];

function sheet(name: string, assets: readonly number[], draw: Draw): Trade {
  return { name, assets, contract: (random, setting) => ({ type: 'term-sheet', ...draw(random, setting) }) };
}

/** A note on the worst share, which loses with it once a barrier is touched, and which `call` may end early. */
function barrierNote(random: Random, setting: Setting, call: object): object {
  const quarters = evenDates(setting, QUARTERLY);
  return {
    define: { worst: 'min(S) / 100' },
    state: { hit: 0, missed: 0 },
    events: [
      { dates: evenDates(setting, WEEKLY), when: `worst <= ${random.pick([0.5, 0.6, 0.7])}`, set: { hit: 1 } },
      { dates: quarters, when: 'worst >= 0.7', pay: `${random.between(1.5, 4)} * (1 + missed)` },
      { dates: quarters, set: { missed: 'if(worst >= 0.7, 0, missed + 1)' } },
      { dates: setting.maturity, redeem: '100 * if(hit, min(worst, 1), 1)' },
      { dates: quarters, ...call },
    ],
  };
}

export const NOTES: readonly Trade[] = [
  sheet('autocallable', [1, 3, 5], (random, setting) =>
    barrierNote(random, setting, { when: 'worst >= 1', redeem: 100 }),
  ),
  sheet('callable-note', [1, 3, 5], (random, setting) => barrierNote(random, setting, { issuerCall: 100 })),
  sheet('convertible', [1], (random, setting) => ({
    events: [
      { dates: evenDates(setting, QUARTERLY), pay: random.between(0, 1) },
      { dates: evenDates(setting, MONTHLY), exercise: `${random.between(0.7, 1)} * S[1]` },
      { dates: evenDates(setting, QUARTERLY), issuerCall: 'max(115, S[1])' },
      { dates: setting.maturity, redeem: 100 },
    ],
  })),
  sheet('range-accrual', [1, 3], (random, setting) => ({
    state: { weeks: 0 },
    events: [
      { dates: evenDates(setting, WEEKLY), when: '(min(S) > 80) * (max(S) < 125)', set: { weeks: 'weeks + 1' } },
      { dates: evenDates(setting, QUARTERLY), pay: `${random.between(0.1, 0.3)} * weeks` },
      { dates: evenDates(setting, QUARTERLY), set: { weeks: 0 } },
      { dates: evenDates(setting, QUARTERLY), issuerCall: 100 },
      { dates: setting.maturity, redeem: 100 },
    ],
  })),
];

export const PATH_OPTIONS: readonly Trade[] = [
  sheet('swing', [1, 1, 2], (random, setting) => ({
    rights: random.pick([2, 3, 5]),
    events: [{ dates: evenDates(setting, MONTHLY), exercise: `mean(S) - ${drawStrike(random, setting)}` }],
  })),
  sheet('knock-in-put', [1, 3, 5], (random, setting) => ({
    state: { hit: 0 },
    events: [
      { dates: evenDates(setting, WEEKLY), when: `min(S) <= ${random.pick([60, 70, 80])}`, set: { hit: 1 } },
      { dates: setting.maturity, pay: 'hit * max(100 - min(S), 0)' },
    ],
  })),
  sheet('bermudan-knock-in', [1, 3], (random, setting) => ({
    state: { hit: 0 },
    events: [
      { dates: evenDates(setting, WEEKLY), when: `mean(S) <= ${random.pick([70, 80])}`, set: { hit: 1 } },
      { dates: evenDates(setting, MONTHLY), when: 'hit', exercise: '100 - mean(S)' },
    ],
  })),
  sheet('one-touch', [1, 3], (random, setting) => ({
    events: [{ dates: evenDates(setting, WEEKLY), when: `max(S) >= ${random.pick([125, 150])}`, redeem: 100 }],
  })),
  sheet('lookback', [1, 3], (random, setting) => ({
    state: { high: 100 },
    events: [
      { dates: evenDates(setting, WEEKLY), set: { high: 'max(high, mean(S))' } },
      { dates: random.pick([setting.maturity, evenDates(setting, MONTHLY)]), exercise: 'high - mean(S)' },
    ],
  })),
  sheet('forward-start', [1, 3], (random, { maturity }) => ({
    state: { strike: 100 },
    events: [
      { dates: maturity / 2, set: { strike: `${random.pick([0.9, 1, 1.1])} * mean(S)` } },
      { dates: { from: 0.6 * maturity, to: maturity, count: 5 }, exercise: 'strike - mean(S)' },
    ],
  })),
  sheet('cliquet', [1, 3], (random, setting) => ({
    constants: { cap: random.pick([0.02, 0.04, 0.08]) },
    state: { last: 100, total: 0 },
    events: [
      {
        dates: evenDates(setting, MONTHLY),
        set: { total: 'total + max(min(mean(S) / last - 1, cap), -cap)', last: 'mean(S)' },
      },
      { dates: setting.maturity, pay: '100 * max(total, 0)' },
    ],
  })),
  sheet('variance-call', [1], (random, setting) => ({
    state: { last: 100, squares: 0 },
    events: [
      { dates: evenDates(setting, WEEKLY), set: { squares: 'squares + log(S[1] / last)^2', last: 'S[1]' } },
      { dates: setting.maturity, pay: `100 * max(squares / t - ${random.between(0.03, 0.08)}, 0)` },
    ],
  })),
  sheet('accumulator', [1], (random, setting) => ({
    constants: { strike: random.pick([80, 85, 90]) },
    events: [
      { dates: evenDates(setting, WEEKLY), when: 'S[1] >= 115', redeem: 0 },
      { dates: evenDates(setting, WEEKLY), pay: 'if(S[1] < strike, 2, 1) * (S[1] - strike)' },
    ],
  })),
  sheet('target-forward', [1], (random, setting) => ({
    constants: { strike: random.pick([85, 90, 95]), target: random.pick([30, 60]) },
    state: { earned: 0 },
    events: [
      { dates: evenDates(setting, MONTHLY), pay: 'min(if(S[1] < strike, 2, 1) * (S[1] - strike), target - earned)' },
      { dates: evenDates(setting, MONTHLY), set: { earned: 'earned + max(S[1] - strike, 0)' } },
      { dates: evenDates(setting, MONTHLY), when: 'earned >= target', redeem: 0 },
    ],
  })),
  sheet('asian', [1, 3], (random, setting) => ({
    state: { total: 0, fixings: 0 },
    events: [
      { dates: evenDates(setting, MONTHLY), set: { total: 'total + mean(S)', fixings: 'fixings + 1' } },
      { dates: setting.maturity, pay: `max(total / fixings - ${drawStrike(random, setting)}, 0)` },
    ],
  })),
  sheet('chooser', [1, 3], (random, setting) => ({
    constants: { strike: drawStrike(random, setting) },
    state: { isCall: 0 },
    events: [
      { dates: setting.maturity / 2, set: { isCall: 'mean(S) > strike' } },
      { dates: setting.maturity, pay: 'max(if(isCall, 1, -1) * (mean(S) - strike), 0)' },
    ],
  })),
  sheet('ratchet', [1, 3], (random, setting) => ({
    state: { last: 100 },
    events: [
      { dates: evenDates(setting, QUARTERLY), pay: `100 * max(mean(S) / last - ${random.pick([1, 1.05])}, 0)` },
      { dates: evenDates(setting, QUARTERLY), set: { last: 'mean(S)' } },
    ],
  })),
  sheet('forward-best-of', [2, 3], (random, { assets, maturity }) => ({
    state: { initial: Array.from({ length: assets }, () => 100) },
    events: [
      { dates: maturity / 4, set: { initial: 'S' } },
      { dates: maturity, pay: `100 * max(max(S / initial) - ${random.pick([1, 1.1])}, 0)` },
    ],
  })),
  sheet('ladder', [1, 3], (random, setting) => ({
    constants: { rung: random.pick([110, 120]) },
    state: { locked: 0 },
    events: [
      { dates: evenDates(setting, WEEKLY), when: 'mean(S) >= rung', set: { locked: 'max(locked, rung - 100)' } },
      { dates: evenDates(setting, WEEKLY), when: 'mean(S) >= rung + 20', set: { locked: 'rung - 80' } },
      { dates: setting.maturity, pay: 'max(mean(S) - 100, locked)' },
    ],
  })),
  sheet('leveraged-index', [1, 3], (random, setting) => ({
    constants: { leverage: random.pick([0.5, 2, 3]) },
    state: { last: 100, index: 100 },
    events: [
      {
        dates: evenDates(setting, WEEKLY),
        set: { index: 'index * max(1 + leverage * (mean(S) / last - 1), 0)', last: 'mean(S)' },
      },
      { dates: setting.maturity, pay: random.pick(['max(index - 100, 0)', 'max(100 - index, 0)']) },
    ],
  })),
  sheet('protected-fund', [1, 3], (random, setting) => ({
    constants: { multiplier: random.pick([3, 5]) },
    state: { last: 100, fund: 100 },
    define: { exposure: 'min(multiplier * max(fund - 80, 0), 1.5 * fund)' },
    events: [
      { dates: evenDates(setting, WEEKLY), set: { fund: 'fund + exposure * (mean(S) / last - 1)', last: 'mean(S)' } },
      { dates: setting.maturity, pay: 'max(fund - 100, 0)' },
    ],
  })),
  sheet('drawdown', [1], (random, setting) => ({
    state: { high: 100, deepest: 0 },
    events: [
      { dates: evenDates(setting, WEEKLY), set: { high: 'max(high, S[1])', deepest: 'max(deepest, 1 - S[1] / high)' } },
      { dates: setting.maturity, pay: `100 * max(deepest - ${random.pick([0.1, 0.2])}, 0)` },
    ],
  })),
];
