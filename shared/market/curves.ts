// Turns quoted term structures into the step curves that models take.
import { z } from 'zod';
import { refuse, type FieldPath } from '../errors.js';
import * as field from '../fields/fields.js';
import { LIMITS } from '../fields/limits.js';
import { Curve } from '../numerics/curve.js';
import { log, rounded, square } from '../numerics/elementary.js';

export const curveTimes = z
  .array(field.time)
  .min(1)
  .max(LIMITS.curvePoints)
  .refine(field.isIncreasing, 'must increase; sort them and drop repeats');

type Quoted<Kind extends string> = number | ({ times: number[] } & { [Key in Kind]?: number[] });

/** One number, or times with exactly one of several kinds of quote. */
function quotedCurve<Kind extends string>(
  flat: z.ZodNumber,
  kinds: Record<Kind, [value: z.ZodNumber, description: string]>,
): z.ZodType<Quoted<Kind>> {
  const names = Object.keys(kinds) as Kind[];
  const lists = names.map((name) => [name, z.array(kinds[name][0]).min(1).optional().describe(kinds[name][1])]);
  const curve = z.strictObject({ times: curveTimes, ...Object.fromEntries(lists) }).superRefine((written, context) => {
    const fields = written as Record<string, number[] | undefined>;
    const given = names.filter((name) => fields[name]);
    if (given.length !== 1) context.addIssue(`needs exactly one of ${names.join(', ')} beside its times`);
    else if (fields[given[0]]?.length !== fields.times?.length) context.addIssue(`needs as many ${given[0]} as times`);
  });
  return z.union([flat, curve]) as z.ZodType<Quoted<Kind>>;
}

/** Negative rates make a discount factor exceed 1, but never by this much; one in per cent does. */
const LARGEST_DISCOUNT_FACTOR = 5;

export const rateCurveField = quotedCurve(field.rate, {
  values: [field.rate, 'Forward rates: each holds up to its time.'],
  zeroRates: [field.rate, 'Continuously compounded, from today to each time.'],
  discountFactors: [z.number().positive().max(LARGEST_DISCOUNT_FACTOR), 'The value today of 1 paid at each time.'],
});

export type RateSpec = z.output<typeof rateCurveField>;

export type VolatilitySpec = Quoted<'values' | 'implied'>;

export function volatilityCurveField(volatility: z.ZodNumber): z.ZodType<VolatilitySpec> {
  return quotedCurve(volatility, {
    values: [volatility, 'Forward volatilities: each holds up to its time.'],
    implied: [volatility, 'Implied volatilities, from today to each time.'],
  });
}

/** The step curve whose integral from today is `totals[i]` at `times[i]`. A point at today says nothing, and is left out. */
export function curveThrough(times: readonly number[], totals: readonly number[]): Curve {
  const first = times[0] === 0 ? 1 : 0;
  const slopes = times.map((time, i) => (totals[i] - (i > first ? totals[i - 1] : 0)) / (time - (times[i - 1] ?? 0)));
  return new Curve(times.slice(first), slopes.slice(first));
}

export function refuseOnlyToday(times: readonly number[], path: FieldPath): void {
  if (times[times.length - 1] === 0) refuse([...path, 'times'], 'has only today; add a later time');
}

/** The instantaneous forward rate, which is flat between the quotes' times. */
export function rateCurveOf(spec: RateSpec, path: FieldPath): Curve {
  if (typeof spec === 'number') return Curve.of(spec);
  const { times, values, zeroRates, discountFactors = [] } = spec;
  if (values) return new Curve(times, values);
  refuseOnlyToday(times, path);
  if (times[0] === 0 && (discountFactors[0] ?? 1) !== 1) {
    refuse([...path, 'discountFactors', 0], `is ${discountFactors[0]}, but today's is 1; check the times`);
  }
  return curveThrough(times, zeroRates?.map((rate, i) => rate * times[i]) ?? discountFactors.map((x) => -log(x)));
}

/** An asset's volatility as it is quoted, which is what vega moves in parallel. */
export interface VolatilityQuote {
  /** The forward volatility; where volatility is random, what it is expected to be. */
  readonly curve: Curve;
  /** The least figure quoted, which is as far as a shift can go down. */
  readonly lowest: number;
  shifted(by: number): Curve;
}

export function quoteOf(lowest: number, shifted: (by: number) => Curve): VolatilityQuote {
  return { curve: shifted(0), lowest, shifted };
}

/** The forward volatility under which total variance is linear between the times. Where that would fall, it waits. */
export function forwardVolatility(times: readonly number[], implied: readonly number[]): Curve {
  let reached = 0;
  const variances = implied.map((volatility, i) => (reached = Math.max(reached, square(volatility) * times[i])));
  return curveThrough(times, variances).map(Math.sqrt);
}

/** Total variance may fall by this share of itself, as rounding makes it where it is meant to stand still. */
const VARIANCE_ROUNDING = 1e-9;

function refuseFallingVariance(times: readonly number[], implied: readonly number[], path: FieldPath): void {
  for (let i = 1; i < times.length; i++) {
    const least = implied[i - 1] * Math.sqrt(times[i - 1] / times[i]);
    if (implied[i] >= least * (1 - VARIANCE_ROUNDING)) continue;
    refuse(
      [...path, 'implied', i],
      `is ${implied[i]} at ${rounded(times[i])} years after ${implied[i - 1]} at ${rounded(times[i - 1])}, so total ` +
        `variance falls, which is a calendar arbitrage; it must be above ${rounded(least)}, or the one before it lower`,
    );
  }
}

export function volatilityQuoteOf(spec: VolatilitySpec, path: FieldPath): VolatilityQuote {
  const {
    times,
    values = [],
    implied,
  } = typeof spec === 'number' ? { times: [0], values: [spec], implied: undefined } : spec;
  const moved = (quotes: readonly number[], by: number): number[] => quotes.map((quote) => quote + by);
  if (!implied) return quoteOf(Math.min(...values), (by) => new Curve(times, moved(values, by)));
  refuseOnlyToday(times, path);
  refuseFallingVariance(times, implied, path);
  return quoteOf(Math.min(...implied), (by) => forwardVolatility(times, moved(implied, by)));
}

/** Reads a field that has one value for all assets or a list, so that assets that share a value share what is made of it. */
export function readPerAsset<Spec, Made>(
  spec: Spec | Spec[],
  assets: number,
  path: FieldPath,
  read: (one: Spec, path: FieldPath) => Made,
): readonly Made[] {
  if (Array.isArray(spec)) return spec.map((one, asset) => read(one, [...path, asset]));
  return new Array<Made>(assets).fill(read(spec, path));
}
