// What must be true of any payoff's price, so that no reference is needed.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { studyOf } from '../../../dist/bench/crosscheck/cases.js';
import { drawBlackScholes } from '../../../dist/bench/crosscheck/markets.js';
import { drawPayoff } from '../../../dist/bench/crosscheck/payoffs.js';
import { Random } from '../../../dist/bench/crosscheck/random.js';
import { asset, infix, print, substitute } from '../../../dist/bench/crosscheck/reference/formula.js';
import { price } from '../../../dist/client/index.js';
import { NOISE } from '../../support/bounds.js';

const RUNS = 10;
const LEVEL = 100;
const PAYOFF_SCALE = 1e5;
const TIMES = [0, 0.25, 0.5, 0.75, 1];
/** Fixed counts make every payoff equally quick. The bounds hold however few they are. */
const METHOD = { type: 'regression', trainingPaths: 6000, primalPaths: 16_000, dualPaths: 300, subPaths: 32 };
/** Rounding changes a fit a little, and with it the width. An allowance in the wrong units changes it many times. */
const MOST_WIDTH_RATIO = 2;

const payoffs = fc.noBias(fc.noShrink(fc.nat())).map((seed) => {
  const random = new Random(seed);
  const setting = { assets: random.integer(2, 3), level: LEVEL, maturity: 1 };
  const model = { ...drawBlackScholes(random, setting), correlation: random.between(-0.3, 0.8) };
  const payoff = drawPayoff(random, { ...setting, times: TIMES, namesEachAsset: true });
  const contract = { type: 'custom', payoff, maturity: 1, exercise: 'bermudan', dates: TIMES };
  return { seed, model, contract, [fc.toStringMethod]: () => JSON.stringify(studyOf({ model, contract }, seed)) };
});

const rotate = (list) => [list.at(-1), ...list.slice(0, -1)];
const scalePayoff = (scale) => (_, payoff) => ({ payoff: infix(scale, '*', payoff) });
const scaleSpots =
  (scale) =>
  ({ spot }, payoff) => ({
    spot: spot.map((value) => scale * value),
    payoff: substitute(payoff, (index) => infix(asset(index), '/', scale)),
  });

/** Each gives the fields that it changes, from a model and a payoff. */
const CHANGES = {
  none: () => ({}),
  permuted: ({ spot, volatility, dividend }, payoff) => ({
    spot: rotate(spot),
    volatility: rotate(volatility),
    dividend: rotate(dividend),
    payoff: substitute(payoff, (index) => asset((index + 1) % spot.length)),
  }),
  idleAsset: ({ spot, volatility, dividend }, payoff) => ({
    spot: [3 * LEVEL, ...spot],
    volatility: [0.5, ...volatility],
    dividend: [0, ...dividend],
    payoff: substitute(payoff, (index) => asset(index + 1)),
  }),
  matrix: ({ spot, correlation }) => ({
    correlation: spot.map((_, i) => spot.map((_, j) => (i === j ? 1 : correlation))),
  }),
  moreDates: () => ({ dates: 2 * (TIMES.length - 1) }),
  smallPayoff: scalePayoff(1 / PAYOFF_SCALE),
  largePayoff: scalePayoff(PAYOFF_SCALE),
  smallSpots: scaleSpots(0.01 / LEVEL),
  largeSpots: scaleSpots(40_000 / LEVEL),
};

/** One sweep prices all the changes of a payoff, since starting a thread costs more than a scenario does. */
async function priceChanges({ seed, model, contract }) {
  const sweep = Object.values(CHANGES).map((change) => {
    const fields = { ...model, ...contract, ...change(model, contract.payoff) };
    const ofModel = ['spot', 'volatility', 'dividend', 'correlation'].map((field) => [`model.${field}`, fields[field]]);
    return { ...Object.fromEntries(ofModel), 'contract.payoff': print(fields.payoff), 'contract.dates': fields.dates };
  });
  const { scenarios } = await price({ ...studyOf({ model, contract }, seed), method: METHOD, sweep }, { threads: 1 });
  return Object.fromEntries(Object.keys(CHANGES).map((name, i) => [name, scenarios[i]]));
}

/** By seed: every property draws the same payoffs. */
const results = new Map();

/** Calls `check` with the results for each payoff as drawn and as changed. */
function compare(change, check) {
  const property = fc.asyncProperty(payoffs, async (terms) => {
    if (!results.has(terms.seed)) results.set(terms.seed, await priceChanges(terms));
    const { none: original, [change]: changed } = results.get(terms.seed);
    expect(original.error ?? changed.error).toBeUndefined();
    check(original, changed);
  });
  return fc.assert(property, { seed: 1, numRuns: RUNS });
}

/** The errors are added, since two runs on one seed may be correlated either way. */
function expectAtMost({ lower }, { upper }, scale = 1) {
  expect(scale * (lower.value - NOISE * lower.stdError)).toBeLessThanOrEqual(upper.value + NOISE * upper.stdError);
}

function expectAlike(original, changed, scale = 1) {
  expectAtMost(original, changed, scale);
  expectAtMost(changed, original, 1 / scale);
}

const scaledBy = (scale) => (original, changed) => {
  expectAlike(original, changed, scale);
  const width = ({ interval: [low, high] }) => high - low;
  expect(width(changed) / scale).toBeLessThanOrEqual(MOST_WIDTH_RATIO * width(original));
  expect(width(changed) / scale).toBeGreaterThanOrEqual(width(original) / MOST_WIDTH_RATIO);
};

it('permuting the assets changes nothing', () => compare('permuted', expectAlike));

it('an idle asset changes nothing', () => compare('idleAsset', expectAlike));

it('writing a flat correlation as a matrix changes nothing', () => compare('matrix', expectAlike));

it('more exercise dates are never worth less', () => compare('moreDates', expectAtMost));

it.each([
  ['a payoff down', 'smallPayoff', 1 / PAYOFF_SCALE],
  ['a payoff up', 'largePayoff', PAYOFF_SCALE],
  ['down the spots that a payoff divides out', 'smallSpots', 1],
  ['up the spots that a payoff divides out', 'largeSpots', 1],
])('scaling %s only scales the answer', (_, change, scale) => compare(change, scaledBy(scale)));
