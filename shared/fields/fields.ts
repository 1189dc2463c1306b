// The kinds of field that models, contracts and methods build their schemas from.
import { z } from 'zod';
import { tabulate } from '../numerics/elementary.js';
import { LIMITS } from './limits.js';

/** What a number measures, which settles how else it may be written: `20%`, `6M` or a date. */
export type Unit = 'amount' | 'time' | 'date' | 'rate' | 'volatility' | 'fraction';

const units = z.registry<{ unit: Unit }>();

/** A field keeps its unit when bounds or a description are added. One that has none is a plain fraction or count. */
export function unitOf(field: z.ZodNumber): Unit {
  return units.get(field)?.unit ?? (field.isInt ? 'amount' : 'fraction');
}

const measuring = (unit: Unit): z.ZodNumber => z.number().register(units, { unit });

/** A price level, or an amount in price units. */
export const amount = measuring('amount').min(-LIMITS.largestPrice).max(LIMITS.largestPrice);

/** The price of an asset that stays positive. */
export const positivePrice = measuring('amount')
  .positive({ abort: true })
  .min(LIMITS.smallestPrice)
  .max(LIMITS.largestPrice);

/** Years from today, or a length of time in years. */
export const time = measuring('time').min(0).max(LIMITS.maturity);

/** A time that may lie in the past, where it is negative. Whoever takes it drops those, with a notice. */
export const date = measuring('date').min(-LIMITS.maturity).max(LIMITS.maturity);

/** A continuously compounded annual rate or yield, as a fraction. */
export const rate = measuring('rate');

/** An annual lognormal volatility, as a fraction. */
export const volatility = measuring('volatility').min(0);

export const correlationCoefficient = z.number().min(-1).max(1);

/** A whole number within limits. */
export function count(least: number, most: number): z.ZodInt {
  return z.int().min(least).max(most);
}

/** A number of paths. */
export const pathCount = count(16, LIMITS.paths);

export function isIncreasing(values: readonly number[]): boolean {
  return values.every((value, i) => i === 0 || value > values[i - 1]);
}

/** A step curve as it is written: `values[i]` holds up to `times[i]`, and the last one beyond. */
export interface CurveSpec {
  times: number[];
  values: number[];
}

/** One number or a step curve. */
export function curveOf(value: z.ZodType<number>): z.ZodType<number | CurveSpec> {
  const curve = z
    .strictObject({
      times: z
        .array(time)
        .min(1)
        .max(LIMITS.curvePoints)
        .refine(isIncreasing, 'must increase; sort them and drop repeats'),
      values: z.array(value).min(1).max(LIMITS.curvePoints),
    })
    .refine(({ times, values }) => times.length === values.length, 'needs as many values as times');
  return z.union([value, curve]);
}

/** One value for all assets, or a list with one for each. */
export function perAsset<T>(value: z.ZodType<T>): z.ZodType<T | T[]> {
  return z.union([value, z.array(value).min(1).max(LIMITS.assets)]);
}

/** A per-asset field as a list. */
export function forEachAsset<T>(value: T | readonly T[], assets: number): readonly T[] {
  return Array.isArray(value) ? value : tabulate(assets, () => value as T);
}

/** Rows of numbers, one for each asset. */
export function matrixOf(value: z.ZodType<number>): z.ZodType<number[][]> {
  return z
    .array(
      z
        .array(value)
        .min(1)
        .max(2 * LIMITS.assetsWithMatrix),
    )
    .min(1)
    .max(LIMITS.assetsWithMatrix);
}
