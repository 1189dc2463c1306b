// The basis for a term sheet: from its drivers, its state, and the distance to each of its triggers.
import type { Amount, Reading, SheetDependence, SheetState, TriggerReading } from '../../../contracts/dependence.js';
import { isOneExactDriver } from '../../../contracts/drivers.js';
import type { Row } from '../../../formulas/block.js';
import type { Term } from '../../../formulas/link.js';
import { priceRanges } from '../../../problem/payoff-scale.js';
import { rehearse } from '../../../problem/rehearsal.js';
import { MOST_FEATURES, type Basis } from './basis.js';
import { addDrivers } from './drivers.js';
import { addPayoff, inLevels } from './payoff.js';
import { FEW_ASSETS } from './whole-state.js';

/** Each takes room from the drivers, which tell more. */
const MOST = { triggers: 3, stateFeatures: 4, amounts: 2 };

/** Control variates cost more for each feature that their coefficients depend on. */
const MOST_COEFFICIENT_FEATURES = { usually: 5, ifLedByState: 6 };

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

/** What the holder may exercise for, or else the last amount that varies. */
function mainAmountOf({ amounts }: SheetDependence): Amount | undefined {
  return amounts.find(({ isExercise }) => isExercise) ?? amounts.at(-1);
}

function addPrices(basis: Basis, sheet: SheetDependence): void {
  const { drivers, isOption } = sheet;
  const main = mainAmountOf(sheet);
  if (!main) return addDrivers(basis, drivers, isOneExactDriver(drivers) && isOption);
  const at = (prices: readonly Row[]): Term => main.at(basis.before, prices);
  addPayoff(basis, { ...sheet, at, ignoresPrices: !main.readsPrices, isAlone: isOption });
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

/** State may compound, and a few far paths would then own their cell's fit. So these features level off. */
function addLevellingOff(basis: Basis, rows: readonly Row[]): void {
  for (const row of rows) basis.addFeatures(basis.before.with({ row }), 'row / sqrt(1 + row^2)');
}

/** The features from `ofState` on tell the state. It `leads` where the main amount reads it, which is the first of them. */
function shareCells(basis: Basis, ofState: number, leads: boolean): void {
  const [first, second] = basis.splitFeatures;
  const { usually, ifLedByState } = MOST_COEFFICIENT_FEATURES;
  if (leads) basis.splitFeatures = [ofState, first, ofState > 1 ? second : ofState + 1];
  else basis.splitFeatures = ofState > 1 ? [first, second, ofState] : [first, ofState, first];
  const wanted = leads ? Math.min(basis.features.length, ifLedByState) : Math.min(ofState + 1, usually);
  basis.coefficientFeatures = Math.max(basis.coefficientFeatures, wanted);
}

export function addTermSheet(basis: Basis, sheet: SheetDependence): void {
  const flag = sheet.state.find(({ isFlag, rows }) => isFlag && rows.length === 1);
  chooseSides(basis, sheet, flag);
  const others = sheet.state.filter((state) => state !== flag);
  const state = stateFeatures(basis, sheet, others).slice(0, MOST.stateFeatures);
  const reading = sheet.amounts.filter(({ readsState }) => readsState);
  const main = reading.find((amount) => amount === mainAmountOf(sheet));
  const leading = main ? [amountNow(basis, main)] : [];
  const triggers = sheet.triggers.slice(0, MOST.triggers);
  const reserved = Math.min(leading.length + state.length + triggers.length, MOST_FEATURES / 2);
  basis.keepingRoom({ features: reserved, controlVariates: triggers.length }, () => addPrices(basis, sheet));

  const ofPrices = basis.features.length;
  addLevellingOff(basis, [...leading, ...state]);
  if (state.length > 0) shareCells(basis, ofPrices, main !== undefined);
  else if (ofPrices < 3) basis.splitFeatures = [0, ofPrices - 1, 0];
  for (const trigger of triggers) addTrigger(basis, trigger);
  const lesser = reading.filter((amount) => amount !== main).slice(leading.length - MOST.amounts);
  addLevellingOff(
    basis,
    lesser.map((amount) => amountNow(basis, amount)),
  );
}
