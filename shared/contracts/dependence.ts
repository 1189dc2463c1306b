// What a contract's value depends on, as data. A method makes of it what it needs, such as basis functions.
import type { Defined } from '../formulas/adjoint.js';
import type { Row, Schedule } from '../formulas/block.js';
import type { Term } from '../formulas/link.js';
import type { Expression } from '../formulas/parse.js';
import type { Program } from '../formulas/program.js';
import type { Range } from '../formulas/range.js';
import type { Names } from '../formulas/scope.js';
import type { Drivers, Ranking } from './drivers.js';

/** Where payments jump as prices pass a level, such as a barrier or a digital's strike. */
export interface Edge {
  /** A formula in the prices `S`, which is 0 on the edge. */
  readonly margin: Defined;
  /** Its other names, and 1 if it matters, as they will be at the end of a step. State is as it stands before. */
  readonly names: Names;
  readonly isWatched: Schedule;
}

/** A user's own payoff. */
export interface FormulaDependence extends Drivers {
  readonly kind: 'formula';
  readonly payoff: Expression;
  /** The study's `features`. */
  readonly hints: readonly Expression[];
}

/** A basket's average over time. */
export interface AverageDependence {
  readonly kind: 'average';
  readonly weights: readonly number[];
  readonly basket: Row;
  readonly average: Row;
  /** The share of the average at maturity that is known at each time. */
  readonly settledShare: Schedule;
}

/** The highest of a basket's last `window` values, less the lowest if it is a range. */
export interface WindowDependence {
  readonly kind: 'window';
  readonly weights: readonly number[];
  readonly basket: Row;
  readonly window: number;
  readonly isRange: boolean;
}

/** One of a term sheet's formulas, as it would come out now at some prices. */
export interface Reading {
  at(program: Program, prices: readonly Row[]): Term;
  /** With the state as it is today. */
  range(prices: readonly Range[]): Range;
}

/** How far a comparison is from turning. */
export interface TriggerReading extends Reading {
  /** Years that prices have to turn it in; 0 once it is past. */
  readonly horizon: Schedule;
}

export interface Amount extends Reading {
  readonly readsPrices: boolean;
  /** Other than flags. */
  readonly readsState: boolean;
  readonly isExercise: boolean;
}

export interface SheetState {
  readonly name: string;
  readonly rows: readonly Row[];
  readonly starts: readonly number[];
  /** Whether it has only two values. */
  readonly isFlag: boolean;
}

export interface SheetDependence extends Drivers {
  readonly kind: 'term-sheet';
  /** Whether it only lets the holder exercise, for amounts that do not depend on the past. */
  readonly isOption: boolean;
  /** The state that changes and bears on a payment; first that which an amount reads itself. */
  readonly state: readonly SheetState[];
  stateRanges(prices: readonly Range[]): Readonly<Record<string, readonly Range[]>>;
  /** The amounts that vary with the prices, or with state that is not a flag. */
  readonly amounts: readonly Amount[];
  readonly triggers: readonly TriggerReading[];
}

export type Dependence =
  | { readonly kind: 'basket'; readonly weights: readonly number[]; readonly value: Row }
  | { readonly kind: 'product'; readonly powers: readonly number[]; readonly value: Row }
  | ({ readonly kind: 'ranking' } & Ranking)
  | AverageDependence
  | WindowDependence
  | FormulaDependence
  | SheetDependence;
