// Reads a payoff for the combinations of prices that it depends on.
import { LIMITS } from '../fields/limits.js';
import { evaluate, List, type Algebra, type Value } from '../formulas/evaluate.js';
import { ARITHMETIC, type Arithmetic } from '../formulas/operations.js';
import { FormulaError, type Expression } from '../formulas/parse.js';

/** The largest of the legs `weights[j] × S[assets[j]]`, or the smallest where `sign` is −1. */
export interface Ranking {
  readonly assets: readonly number[];
  readonly weights: readonly number[];
  readonly sign: 1 | -1;
}

/** Σ wᵢSᵢ + offset, or Σ wᵢ ln Sᵢ up to a constant. */
export interface Combination {
  readonly kind: 'sum' | 'product';
  readonly weights: ReadonlyMap<number, number>;
  readonly offset?: number;
}

/**
 * A ranking has a `middleRank` where the payoff looks past the first two places from either end. It `isRough` where its
 * legs have different offsets, which it leaves out, or share an asset.
 */
export type Driver =
  Combination | ({ readonly kind: 'ranking'; readonly middleRank?: number; readonly isRough?: boolean } & Ranking);

/** A value that is one combination exactly, or else some function of time and of `drivers`. */
export interface Shape {
  readonly linear?: Combination;
  readonly drivers: ReadonlySet<Driver>;
}

/** Vector operations that a payoff may take for each path and date. */
export const MAX_OPERATIONS = 50_000;

/** More drivers than this are not told apart. */
export const MAX_DRIVERS = 6;

/** A value that depends on no price. */
export const UNKNOWN: Shape = { drivers: new Set() };

const exactly = (linear: Combination): Shape => ({ linear, drivers: new Set([linear]) });

function functionOf(operands: readonly (Shape | number)[]): Shape {
  const drivers = new Set<Driver>();
  for (const operand of operands) {
    if (typeof operand === 'number') continue;
    for (const driver of operand.drivers) if (drivers.size <= MAX_DRIVERS) drivers.add(driver);
  }
  return { drivers };
}

const offsetOf = (shape: Shape | number): number => (typeof shape === 'number' ? shape : (shape.linear?.offset ?? 0));

/** a + factor × b, where that is still one combination. */
function combine(a: Shape | number, factor: number, b: Shape | number): Shape | undefined {
  const [first, second] = [a, b].map((shape) => (typeof shape === 'number' ? null : shape.linear));
  if (first === undefined || second === undefined || (first && second && first.kind !== second.kind)) return undefined;
  const weights = new Map(first?.weights);
  for (const [asset, weight] of second?.weights ?? []) weights.set(asset, (weights.get(asset) ?? 0) + factor * weight);
  const offset = offsetOf(a) + factor * offsetOf(b);
  return exactly({ kind: (first ?? (second as Combination)).kind, weights, offset });
}

function linearShape(operation: Arithmetic, a: Shape | number, b: Shape | number): Shape | undefined {
  if (operation === 'add' || operation === 'subtract') return combine(a, operation === 'add' ? 1 : -1, b);
  if (operation === 'negate') return combine(0, -1, a);
  if (operation === 'multiply' && typeof a === 'number') return combine(0, a, b);
  if (operation === 'multiply' && typeof b === 'number') return combine(0, b, a);
  if (operation === 'divide' && typeof b === 'number') return combine(0, 1 / b, a);
  const asset = operation === 'log' ? singleAsset(a) : undefined;
  return asset && exactly({ kind: 'product', weights: new Map([[asset[0], 1]]) });
}

/** The asset and its weight, where a value is a positive multiple of one price. */
function singleAsset(shape: Shape | number): [number, number] | undefined {
  if (typeof shape === 'number' || shape.linear?.kind !== 'sum' || shape.linear.weights.size !== 1) return undefined;
  return [...shape.linear.weights].find(([, weight]) => weight > 0);
}

function rankShape(items: readonly (Shape | number)[], rank: number): Shape | number {
  const varying = items.filter((item) => typeof item !== 'number');
  if (varying.length === 0) return (items as number[]).toSorted((a, b) => b - a)[rank - 1];
  const legs = varying.map(singleAsset).filter((leg) => leg !== undefined);
  if (legs.length < varying.length || new Set(legs.map(([asset]) => asset)).size < 2) return functionOf(items);
  // Legs that share an asset need a table of all their correlations.
  const sharesAssets = new Set(legs.map(([asset]) => asset)).size < legs.length;
  if (legs.length > (sharesAssets ? LIMITS.assetsWithMatrix : LIMITS.assets)) return functionOf(items);
  const sign = 2 * rank <= items.length + 1 ? 1 : -1;
  const ranking = {
    kind: 'ranking',
    assets: legs.map(([asset]) => asset),
    weights: legs.map(([, weight]) => weight),
    sign,
    isRough: new Set(varying.map(offsetOf)).size > 1 || sharesAssets,
  } as const;
  const inMiddle = rank > 2 && rank < legs.length - 1;
  return { drivers: new Set([inMiddle ? { ...ranking, middleRank: rank } : ranking]) };
}

/** Equal for drivers that differ only by a factor. */
export function identityOf(driver: Driver): string {
  if (driver.kind === 'ranking') return JSON.stringify(driver);
  const entries = [...driver.weights].sort(([a], [b]) => a - b);
  const kind = entries.length === 1 ? 'sum' : driver.kind;
  return JSON.stringify([kind, entries.map(([asset, weight]) => [asset, (weight / entries[0][1]).toPrecision(9)])]);
}

/** What a payoff depends on. */
export interface Drivers {
  /** Distinct; none if they are too many. */
  readonly drivers: readonly Driver[];
  readonly hasTooMany: boolean;
  /** The assets that it reads, from 0. */
  readonly assets: readonly number[];
}

/** Whether a formula is a function of one driver and the time alone. */
export function isOneExactDriver(drivers: readonly Driver[]): boolean {
  return drivers.length === 1 && !(drivers[0].kind === 'ranking' && drivers[0].isRough);
}

export function mergeDrivers(parts: readonly Drivers[]): Drivers {
  const distinct = new Map(parts.flatMap(({ drivers }) => drivers).map((driver) => [identityOf(driver), driver]));
  const hasTooMany = distinct.size > MAX_DRIVERS || parts.some((part) => part.hasTooMany);
  const assets = [...new Set(parts.flatMap((part) => part.assets))].sort((a, b) => a - b);
  return { drivers: hasTooMany ? [] : [...distinct.values()], hasTooMany, assets };
}

/** The drivers of what `compute` works out with an algebra that names `S` and `t`. Throws a `FormulaError` for too much work. */
export function driversOfValue(
  assets: number,
  compute: (algebra: Algebra<Shape>) => Value<Shape>,
): Drivers & { isList: boolean } {
  const read: number[] = [];
  function priceOf(asset: number): Shape {
    read.push(asset);
    return exactly({ kind: 'sum', weights: new Map([[asset, 1]]) });
  }
  let operations = 0;
  function spend(count: number): void {
    if ((operations += count) <= MAX_OPERATIONS) return;
    throw new FormulaError(1, `takes more than ${MAX_OPERATIONS} operations a date; simplify it or use fewer assets`);
  }
  const algebra: Algebra<Shape> = {
    names: new Map<string, Shape | List<Shape>>([
      ['S', new List(assets, priceOf)],
      ['t', UNKNOWN],
    ]),
    apply(operation, ...operands) {
      const [a, b = 0, c = 0] = operands;
      if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number')
        return ARITHMETIC[operation](a, b, c);
      spend(1);
      return linearShape(operation, a, b) ?? functionOf(operands);
    },
    largest(items, rank) {
      spend(items.length * (2 * Math.min(rank, items.length + 1 - rank) - 1));
      return rankShape(items, rank);
    },
  };
  const value = compute(algebra);
  const { drivers } = functionOf(value instanceof List ? value.toArray() : [value]);
  const usable = [...drivers].filter(
    (driver) => driver.kind === 'ranking' || [...driver.weights.values()].some(isUsable),
  );
  const found = mergeDrivers([{ drivers: usable, hasTooMany: drivers.size > MAX_DRIVERS, assets: read }]);
  return { ...found, isList: value instanceof List && assets > 1 };
}

export const GIVES_A_LIST = 'gives one value for each asset; pick one, as in S[1], or use max, min, sum or mean';

/** Throws a `FormulaError` if the expression is not a payoff. */
export function driversOf(payoff: Expression, assets: number): Drivers {
  const { isList, ...drivers } = driversOfValue(assets, (algebra) => evaluate(payoff, algebra));
  if (isList) throw new FormulaError(payoff.column, GIVES_A_LIST);
  return drivers;
}

/** Whether a part of a payoff depends on prices, and is not a list. */
export function readsOneValue(part: Expression, assets: number): boolean {
  const { isList, assets: read } = driversOfValue(assets, (algebra) => evaluate(part, algebra));
  return !isList && read.length > 0;
}

const isUsable = (weight: number): boolean => weight !== 0 && Number.isFinite(weight);
