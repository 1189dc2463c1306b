// What a contract's value depends on, as data. A method makes of it what it needs, such as basis functions.
import type { Row } from '../formulas/block.js';
import type { Expression } from '../formulas/parse.js';
import type { Drivers, Ranking } from './drivers.js';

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
}

/** The highest of a basket's last `window` values, less the lowest if it is a range. */
export interface WindowDependence {
  readonly kind: 'window';
  readonly weights: readonly number[];
  readonly basket: Row;
  readonly window: number;
  readonly isRange: boolean;
}

export type Dependence =
  | { readonly kind: 'basket'; readonly weights: readonly number[]; readonly value: Row }
  | { readonly kind: 'product'; readonly powers: readonly number[]; readonly value: Row }
  | ({ readonly kind: 'ranking' } & Ranking)
  | AverageDependence
  | WindowDependence
  | FormulaDependence;
