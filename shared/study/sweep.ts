import { z } from 'zod';
import { refuse, StudyError } from '../errors.js';
import { tabulate } from '../numerics/elementary.js';
import { explain } from './explain.js';
import { LIMITS } from './limits.js';
import type { Json } from './result.js';

export type Document = { readonly [key: string]: Json };

/** Fields that vary together, and their values at each point. */
export interface Axis {
  readonly fields: readonly string[];
  readonly rows: readonly (readonly Json[])[];
}

const rangeSchema = z.strictObject({ from: z.number(), to: z.number(), step: z.number() });

const TOO_MANY = `makes more than ${LIMITS.scenarios} scenarios; use fewer values or split the study`;

export function isDocument(value: unknown): value is Document {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function valuesOf(field: string, source: Json): readonly Json[] {
  const path = ['sweep', field];
  if (Array.isArray(source) && source.length > 0) return source;
  if (!isDocument(source)) refuse(path, 'must be a list of values, or {from, to, step}');
  const range = rangeSchema.safeParse(source);
  if (!range.success) {
    throw new StudyError(
      explain(range.error.issues, rangeSchema, source).map((issue) => ({ ...issue, path: [...path, ...issue.path] })),
    );
  }
  const { from, to, step } = range.data;
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (step === 0 || !(count >= 1)) refuse([...path, 'step'], `is ${step}, which never leads from ${from} to ${to}`);
  if (count > LIMITS.scenarios) refuse(path, TOO_MANY);
  // Rounded to the range's own digits, so that 0.1 + 0.2 is the 0.3 that a user would write.
  const large = Math.max(Math.abs(from), Math.abs(to));
  const decimals = Math.max(0, 13 - Number(large.toExponential().split('e')[1]));
  return tabulate(count, (i) => (decimals > 100 ? from + i * step : Number((from + i * step).toFixed(decimals)) + 0));
}

/** Reads a study's `sweep`. The first axis varies slowest. */
export function readSweep(sweep: Json | undefined): Axis[] {
  if (sweep === undefined || sweep === null) return [];
  if (!isDocument(sweep)) refuse('sweep', 'must map fields to values, as in model.volatility: [0.1, 0.2]');
  const axes = Object.entries(sweep).map(([field, source]) => ({
    fields: [field],
    rows: valuesOf(field, source).map((value) => [value]),
  }));
  if (countPoints(axes) > LIMITS.scenarios) refuse('sweep', TOO_MANY);
  return axes;
}

export function countPoints(axes: readonly Axis[]): number {
  return axes.reduce((count, { rows }) => count * rows.length, 1);
}

/** The swept fields' values at one point. */
export function parametersAt(axes: readonly Axis[], point: number): Document {
  let stride = countPoints(axes);
  return Object.fromEntries(
    axes.flatMap(({ fields, rows }) => {
      stride /= rows.length;
      const row = rows[Math.floor(point / stride) % rows.length];
      return fields.map((field, i) => [field, row[i]]);
    }),
  );
}

function withField(node: Json | undefined, keys: readonly string[], value: Json, field: string): Json {
  if (keys.length === 0) return value;
  const [key, ...rest] = keys;
  if (Array.isArray(node) && /^\d+$/.test(key) && Number(key) < node.length) {
    return node.with(Number(key), withField(node[Number(key)], rest, value, field));
  }
  if (node !== undefined && !isDocument(node))
    refuse(['sweep', field], `reaches for "${key}" in a value that has none; sweep the whole field`);
  return { ...node, [key]: withField(node && Object.hasOwn(node, key) ? node[key] : undefined, rest, value, field) };
}

/** A copy of a document with swept fields set, such as `model.volatility` or `model.spot[0]`. */
export function withParameters(document: Document, parameters: Document): Document {
  return Object.entries(parameters).reduce(
    (node, [field, value]) => withField(node, field.replace(/\[(\d+)\]/g, '.$1').split('.'), value, field) as Document,
    document,
  );
}
