// A term sheet once it has been read: its formulas parsed, and its events laid out by date.
import type { FieldPath } from '../../errors.js';
import { evaluate, List, type Algebra, type Value } from '../../formulas/evaluate.js';
import type { Expression } from '../../formulas/parse.js';
import type { Action } from './schema.js';

/** One number, or one for each asset. */
export type Numbers = number | readonly number[];

export interface SheetFormula {
  readonly expression: Expression;
  readonly source: string;
  readonly path: FieldPath;
  /** The definitions that it needs, each after those that it needs in turn. */
  readonly definitions: Readonly<Record<string, Expression>>;
  /** Every name that it reads, through its definitions too. */
  readonly names: ReadonlySet<string>;
}

export interface SheetEvent {
  readonly name: string;
  readonly path: FieldPath;
  readonly action: Action;
  /** From today on. */
  readonly times: readonly number[];
  /** Each has a number for each of `times`. */
  readonly values: Readonly<Record<string, readonly number[]>>;
  readonly when?: SheetFormula;
  /** Absent for `set`. */
  readonly amount?: SheetFormula;
  readonly sets: Readonly<Record<string, SheetFormula>>;
  readonly paidAfter: number;
}

/** An event on the `index`-th of its times. */
export interface Occurrence {
  readonly event: SheetEvent;
  readonly index: number;
}

export interface SheetDate {
  readonly time: number;
  /** In the order of the sheet. */
  readonly occurrences: readonly Occurrence[];
}

export interface Sheet {
  readonly assets: number;
  readonly constants: Readonly<Record<string, Numbers>>;
  readonly state: Readonly<Record<string, Numbers>>;
  readonly rights: number;
  readonly events: readonly SheetEvent[];
  /** Up to the last on which anything may be paid. */
  readonly dates: readonly SheetDate[];
}

export function isChoice({ action }: SheetEvent): boolean {
  return action === 'exercise' || action === 'issuerCall';
}

export function formulasOf({ when, amount, sets }: SheetEvent): SheetFormula[] {
  return [when, amount, ...Object.values(sets)].filter((formula) => formula !== undefined);
}

export function mapValues<T, U>(
  record: Readonly<Record<string, T>>,
  change: (value: T, name: string) => U,
): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
}

/** Evaluates one of a sheet's formulas, or a part of it. The algebra names `S` and `t`, and `names` state and values. */
export function evaluateIn<T>(
  algebra: Algebra<T>,
  { constants }: Pick<Sheet, 'constants'>,
  names: Readonly<Record<string, Value<T>>>,
  { expression, definitions }: Pick<SheetFormula, 'expression' | 'definitions'>,
): Value<T> {
  const all = new Map<string, Value<T>>([...algebra.names, ...Object.entries(names)]);
  for (const [name, value] of Object.entries(constants))
    all.set(name, typeof value === 'number' ? value : List.of<T | number>(value));
  const own = { ...algebra, names: all };
  for (const [name, definition] of Object.entries(definitions)) all.set(name, evaluate(definition, own));
  return evaluate(expression, own);
}
