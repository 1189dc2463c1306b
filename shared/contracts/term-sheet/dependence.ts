// What a term sheet's value depends on, on a block of paths.
import type { Schedule } from '../../formulas/block.js';
import type { Timeline } from '../../paths/timeline.js';
import type { Edge, Reading, SheetDependence } from '../dependence.js';
import type { Drivers } from '../drivers.js';
import { countValues, triggersOf } from './analysis.js';
import type { PathState } from './path-state.js';
import { RangeReader, rangesOf } from './ranges.js';
import type { Sheet, SheetEvent, SheetFormula } from './sheet.js';
import { namesThatMatter } from './usage.js';

/** The parts of a sheet's dependence that no block of paths changes. */
export interface Analysis {
  readonly drivers: Drivers;
  readonly triggers: ReturnType<typeof triggersOf>;
  /** The state that changes and bears on a payment, and which of it has only two values. */
  readonly changing: readonly string[];
  readonly flags: readonly string[];
}

export function analysisOf(sheet: Sheet, drivers: Drivers): Analysis {
  const mattering = namesThatMatter(sheet);
  const changing = Object.keys(sheet.state).filter((name) => mattering.has(name) && countValues(sheet, name) > 1);
  const setsNothing = ({ action, sets }: SheetEvent): boolean =>
    action === 'set' && !changing.some((name) => Object.hasOwn(sets, name));
  return {
    drivers,
    triggers: triggersOf(sheet).filter(({ event }) => !setsNothing(event)),
    changing,
    flags: changing.filter((name) => countValues(sheet, name) === 2),
  };
}

export function edgesOf({ triggers }: Analysis, state: PathState): Edge[] {
  return triggers.map(({ event, margin }) => ({
    margin,
    names: state.namesOf(event, 1),
    isWatched: (step) => Number(state.isOn(event, step + 1)),
  }));
}

export function dependenceOf(sheet: Sheet, analysis: Analysis, state: PathState, { times }: Timeline): SheetDependence {
  const { drivers, triggers, changing, flags } = analysis;
  const reading = (event: SheetEvent, formula: SheetFormula): Reading => ({
    at: (program, prices) => state.scopeOf(program, event, formula, prices).value(formula.expression),
    range: (prices) => new RangeReader(sheet, prices).read({ event, index: 0 }, formula)[0],
  });

  /** A barrier, which sets a flag for good, can be reached until its last date. Any other trigger looks to its next. */
  function horizonOf(event: SheetEvent): Schedule {
    const isBarrier = event.when !== undefined && flags.some((name) => Object.hasOwn(event.sets, name));
    const next = state.nextIndex(event);
    return (step) => {
      const coming = next[step + 1];
      return coming < event.times.length ? event.times[isBarrier ? event.times.length - 1 : coming] - times[step] : 0;
    };
  }

  const paying = sheet.events.filter(({ amount, times }) => amount && times.length > 0);
  const isPaidOn = (name: string): boolean => paying.some(({ amount }) => amount?.names.has(name));
  const amounts = paying.flatMap((event) => {
    const { names } = event.amount as SheetFormula;
    const readsState = changing.some((name) => names.has(name) && !flags.includes(name));
    const own = {
      ...reading(event, event.amount as SheetFormula),
      readsPrices: names.has('S'),
      readsState,
      isExercise: event.action === 'exercise',
    };
    return own.readsPrices || readsState ? [own] : [];
  });
  return {
    kind: 'term-sheet',
    ...drivers,
    isOption: changing.length === 0 && paying.every(({ action }) => action === 'exercise'),
    state: changing
      .toSorted((a, b) => Number(isPaidOn(b)) - Number(isPaidOn(a)))
      .map((name) => ({
        name,
        rows: state.rows[name],
        starts: [sheet.state[name]].flat(),
        isFlag: flags.includes(name),
      })),
    stateRanges: (prices) => rangesOf(sheet, prices).state,
    amounts,
    triggers: triggers.map(({ event, margin }) => ({ ...reading(event, margin), horizon: horizonOf(event) })),
  };
}
