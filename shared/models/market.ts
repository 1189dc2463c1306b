// The fields, and the pieces of a simulation, that models share.
import { z } from 'zod';
import { refuse, StudyError } from '../errors.js';
import { Curve } from '../numerics/curve.js';
import { exp, expm1, tabulate } from '../numerics/elementary.js';
import type { Schedule } from '../simulation/block.js';
import * as field from '../study/fields.js';
import { LIMITS } from '../study/limits.js';
import { resolveCorrelation } from './correlation.js';
import type { Market, PathSetup } from './model.js';

/** The fields of every model. */
export const assetFields = {
  assets: field.count(1, LIMITS.assets).optional().describe('The number of assets; optional where a list gives it.'),
  names: z.array(z.string().min(1).max(200)).max(LIMITS.assets).optional().describe('Labels for Greeks and reports.'),
  spot: field.perAsset(field.positivePrice).describe("Today's prices."),
  dividend: field.perAsset(field.curveOf(field.rate)).default(0).describe('Continuous annual yields.'),
  maxStep: field.time
    .positive()
    .optional()
    .describe('The longest simulation step in years; it adds no exercise dates.'),
};

/** The fields of models with a known rate and any correlation. */
export const marketFields = {
  ...assetFields,
  rate: field.curveOf(field.rate).describe('The continuously compounded annual interest rate.'),
  correlation: z
    .union([field.correlationCoefficient, field.matrixOf(z.number().min(-1.00000001).max(1.00000001))])
    .default(0)
    .describe('One number for all pairs, or a matrix; it may be singular.'),
};

export const volatilityField = field.perAsset(field.curveOf(field.volatility)).describe('Annual, as a fraction.');

/** The number of assets. Every list in a model, nested ones too, has one entry for each. */
export function countAssets(spec: { assets?: number }): number {
  const listsIn = (fields: object, path: string[]): { path: string[]; length: number }[] =>
    Object.entries(fields).flatMap(([key, value]) => {
      if (Array.isArray(value)) return [{ path: [...path, key], length: value.length }];
      return typeof value === 'object' && !('times' in value) ? listsIn(value, [...path, key]) : [];
    });
  const lists = listsIn(spec, ['model']);
  const assets = spec.assets ?? lists[0]?.length ?? 1;
  const source = spec.assets === undefined ? lists[0]?.path.join('.') : 'model.assets';
  const issues = lists
    .filter(({ length }) => length !== assets)
    .map(({ path, length }) => ({
      path,
      message: `has ${length} ${length === 1 ? 'entry' : 'entries'}, but ${source} makes it ${assets} assets; give one for each`,
    }));
  if (issues.length > 0) throw new StudyError(issues);
  if (assets === 0) refuse('model.assets', 'must be at least 1');
  return assets;
}

/** A per-asset field as a list. */
export function spread<T>(value: T | readonly T[], assets: number): readonly T[] {
  return Array.isArray(value) ? value : tabulate(assets, () => value as T);
}

type CurveField = number | field.CurveSpec;

/** The part of a model's fields that makes its `Market`. */
export interface MarketSpec {
  spot: number | number[];
  volatility: CurveField | CurveField[];
  dividend: CurveField | CurveField[];
  rate: CurveField;
  correlation: number | number[][];
}

export function resolveMarket(assets: number, spec: MarketSpec): Market {
  const curves = (source: CurveField | CurveField[]): readonly Curve[] =>
    spread(Array.isArray(source) ? source.map(Curve.of) : Curve.of(source), assets);
  return {
    spots: spread(spec.spot, assets),
    volatilities: curves(spec.volatility),
    dividends: curves(spec.dividend),
    rate: Curve.of(spec.rate),
    correlation: resolveCorrelation(assets, spec.correlation),
  };
}

/** One entry for each asset, made once for assets that share a curve. */
export function perCurve<T>(curves: readonly Curve[], make: (curve: Curve) => T): T[] {
  const made = new Map([...new Set(curves)].map((curve) => [curve, make(curve)]));
  return curves.map((curve) => made.get(curve) as T);
}

/** The discount factor at each time under the market's rate. */
export function discountSchedule({ market, timeline }: Pick<PathSetup, 'market' | 'timeline'>): Schedule {
  const factors = timeline.times.map((time) => exp(-market.rate.integral(0, time)));
  return (step) => factors[step];
}

/** Each asset's forward over a step, relative to its price, less 1. */
export function growthSchedules({ market, timeline: { times, steps } }: PathSetup): Schedule[] {
  return perCurve(market.dividends, (dividend) => {
    const over = (curve: Curve, step: number): number => curve.integral(times[step], times[step + 1]);
    const growths = tabulate(steps, (step) => expm1(over(market.rate, step) - over(dividend, step)));
    return (step) => growths[step];
  });
}

export function volatilitySchedules({ market, timeline }: PathSetup): (number | Schedule)[] {
  return perCurve(market.volatilities, (curve) => timeline.during(curve));
}
