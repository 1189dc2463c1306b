// The basis for a term sheet: from its drivers, its state, and the distance to each of its triggers.
import type { Reading, SheetDependence, SheetState, TriggerReading } from '../../../contracts/dependence.js';
import type { Row } from '../../../formulas/block.js';
import { priceRanges } from '../../../problem/payoff-scale.js';
import { rehearse } from '../../../problem/rehearsal.js';
import { MOST_FEATURES, type Basis } from './basis.js';
import { addDrivers, isOneExactDriver } from './drivers.js';
import { addPayoff, inLevels } from './payoff.js';
import { FEW_ASSETS } from './whole-state.js';

/** Each takes room from the drivers, which tell more. */
const MOST = { triggers: 3, stateFeatures: 4, amounts: 2 };

/** The sizes of the state and of a trigger's moves are read off prices within this many standard deviations. */
const TYPICAL_DISTANCE = { state: 1, trigger: 0.5 };

/** Keeps a distance in standard deviations finite once a trigger's last date has passed; in years. */
const LEAST_HORIZON = 1e-9;

/** An amount as it would be paid now. */
const amountNow = (basis: Basis, amount: Reading): Row => inLevels(basis, amount.at(basis.before, basis.paths.prices));

/** One row for each number of the state, or for the mean of a long list, as a share of how far it may move. */
function stateFeatures(basis: Basis, sheet: SheetDependence, states: readonly SheetState[]): Row[] {
  if (states.length === 0) return [];
  const box = priceRanges(basis.problem, TYPICAL_DISTANCE.state);
  const [ranges, strayed] = [sheet.stateRanges(box), rehearse(basis.problem, box)?.strayed];
  return states.flatMap(({ name, rows, starts }) => {
    const sizes = ranges[name].map(
      ({ low, high }, i) => [strayed?.[name][i] ?? 0, high - low].find((size) => size > 0 && size < Infinity) ?? 1,
    );
    const now = basis.before.with({ rows, starts, sizes });
    return rows.length > FEW_ASSETS
      ? [now.keep('mean((rows - starts) / sizes)')]
      : now.keepAll('(rows - starts) / sizes');
  });
}

/**
 * Near a trigger the value changes quickly, over a distance that shrinks with the root of the time left to reach it. A
 * step in that distance is a feature, and its slope times the main move a control variate.
 */
function addTrigger(basis: Basis, trigger: TriggerReading): void {
  const { problem, paths, controlVariates } = basis;
  const { maturity } = problem.timeline;
  const { low, high } = trigger.range(priceRanges(problem, TYPICAL_DISTANCE.trigger));
  const deviation = (high - low) / (2 * TYPICAL_DISTANCE.trigger);
  if (!(deviation > 0 && deviation < Infinity)) return;
  const now = basis.before
    .with({
      margin: trigger.at(basis.before, paths.prices),
      horizon: trigger.horizon,
      deviation,
      maturity,
      LEAST_HORIZON,
    })
    .define({
      nearness: 'sqrt(maturity / max(horizon, LEAST_HORIZON)) * (horizon > 0)',
      d: 'margin * (nearness / deviation)',
    })
    .define({ closeness: '1 / sqrt(1 + d^2)' });
  basis.addFeatures(now, 'd * closeness');
  if (controlVariates.length === 0) return;
  const slope = now.hold('closeness^3 * nearness');
  basis.addControlVariates(basis.after.with({ slope, move: controlVariates[0] }), 'slope * move');
}

function addPrices(basis: Basis, sheet: SheetDependence): void {
  const { drivers, amounts, isOption } = sheet;
  const main = amounts.find(({ isExercise }) => isExercise) ?? amounts.at(-1);
  if (main) addPayoff(basis, { ...sheet, at: (prices) => main.at(basis.before, prices), isAlone: isOption });
  else addDrivers(basis, drivers, isOneExactDriver(drivers) && isOption);
}

/** Splits the cells first by a flag, or else by whether exercise would pay. */
function chooseSides(basis: Basis, { amounts }: SheetDependence, flag?: SheetState): void {
  const exercise = basis.problem.contract.leastValue === 0 ? amounts.find(({ isExercise }) => isExercise) : undefined;
  if (flag) {
    const row = basis.before.with({ flag: flag.rows[0], start: flag.starts[0] }).keep('flag != start');
    basis.sides = { row, areAlike: true };
  } else if (exercise) {
    basis.sides = { row: amountNow(basis, exercise), areAlike: false };
  }
}

export function addTermSheet(basis: Basis, sheet: SheetDependence): void {
  const flag = sheet.state.find(({ isFlag, rows }) => isFlag && rows.length === 1);
  chooseSides(basis, sheet, flag);
  const others = sheet.state.filter((state) => state !== flag);
  const state = stateFeatures(basis, sheet, others).slice(0, MOST.stateFeatures);
  const amounts = sheet.amounts.filter(({ readsState }) => readsState).slice(-MOST.amounts);
  const triggers = sheet.triggers.slice(0, MOST.triggers);
  const reserved = Math.min(state.length + triggers.length, MOST_FEATURES / 2);
  basis.keepingRoom({ features: reserved, controlVariates: triggers.length }, () => addPrices(basis, sheet));

  const ofPrices = basis.features.length;
  for (const row of state) basis.addFeatures(basis.before.with({ row }), 'row');
  if (state.length > 0) {
    // The state shares the cells with the prices; with one feature of those, it takes the middle level.
    const [first, second] = basis.splitFeatures;
    basis.splitFeatures = ofPrices > 1 ? [first, second, ofPrices] : [0, ofPrices, 0];
    basis.coefficientFeatures = Math.max(basis.coefficientFeatures, Math.min(ofPrices + 1, FEW_ASSETS + 1));
  } else if (ofPrices < 3) {
    basis.splitFeatures = [0, ofPrices - 1, 0];
  }
  for (const trigger of triggers) addTrigger(basis, trigger);
  for (const amount of amounts) basis.addFeatures(basis.before.with({ row: amountNow(basis, amount) }), 'row');
}
