import { refuse, type FieldPath } from '../errors.js';
import type { Json } from '../fields/json.js';
import { LIMITS } from '../fields/limits.js';
import { isDocument, valueAt, type Document } from './document.js';
import { expandRange, TOO_MANY } from './range.js';

export { isDocument, type Document };

/** Fields that vary together, and their values at each point. */
export interface Axis {
  readonly fields: readonly string[];
  readonly rows: readonly (readonly Json[])[];
}

/** Whether a field is another one, or a part of it. */
export function isWithin(field: string, outer: string): boolean {
  return field === outer || field.startsWith(`${outer}.`) || field.startsWith(`${outer}[`);
}

function readProduct(sweep: Document): Axis[] {
  let points = 1;
  return Object.entries(sweep).map(([field, source]) => {
    const values = isDocument(source) ? expandRange(source, ['sweep', field]) : source;
    if (!Array.isArray(values) || values.length === 0) {
      refuse(['sweep', field], 'must be a list of values, or {from, to, step}');
    }
    if ((points *= values.length) > LIMITS.scenarios) refuse('sweep', TOO_MANY);
    return { fields: [field], rows: values.map((value) => [value]) };
  });
}

function readTable(table: readonly Json[]): Axis {
  if (table.length > LIMITS.scenarios) refuse('sweep', TOO_MANY);
  const fields = isDocument(table[0]) ? Object.keys(table[0]) : [];
  const shape = 'must give fields and their values, as in {model.volatility: 0.2, contract.strike: 90}';
  if (fields.length === 0) refuse(['sweep', 0], shape);
  const rows = table.map((row, i) => {
    if (!isDocument(row)) refuse(['sweep', i], shape);
    if (Object.keys(row).length !== fields.length || !fields.every((field) => Object.hasOwn(row, field))) {
      refuse(['sweep', i], `must give the same fields as the first row: ${fields.join(', ')}`);
    }
    return fields.map((field) => row[field]);
  });
  return { fields, rows };
}

function checkFields(fields: readonly string[]): void {
  const earlier = new Map<string, string>();
  for (const field of fields) {
    if (isWithin(field, 'valuationDate')) refuse(['sweep', field], 'cannot be swept; sweep contract.maturity instead');
    if (isWithin(field, 'sweep') || isWithin(field, 'dayCount')) refuse(['sweep', field], 'cannot be swept; remove it');
    const keys = keysOf(field);
    const undone = earlier.get(keys.join('.'));
    if (undone) refuse(['sweep', field], `would undo ${undone}; put it before that field`);
    keys.forEach((_, i) => earlier.set(keys.slice(0, i + 1).join('.'), field));
  }
}

/** Reads a study's `sweep`: fields to combine, the first varying slowest, or a table with one scenario a row. */
export function readSweep(sweep: Json | undefined): Axis[] {
  if (sweep === undefined || sweep === null) return [];
  if (typeof sweep !== 'object') refuse('sweep', 'must map fields to values, as in model.volatility: [0.1, 0.2]');
  const axes = isDocument(sweep) ? readProduct(sweep) : [readTable(sweep)];
  checkFields(axes.flatMap(({ fields }) => fields));
  return axes;
}

/** Writes axes as `readSweep` reads them. */
export function writeSweep(axes: readonly Axis[], asTable: boolean): Json {
  if (asTable) return axes[0].rows.map((_, point) => parametersAt(axes, point));
  return Object.fromEntries(axes.map(({ fields, rows }) => [fields[0], rows.map(([value]) => value)]));
}

export function countPoints(axes: readonly Axis[]): number {
  return axes.reduce((count, { rows }) => count * rows.length, 1);
}

/** The row of each axis at one point. */
export function rowsAt(axes: readonly Axis[], point: number): number[] {
  let stride = countPoints(axes);
  return axes.map(({ rows }) => Math.floor(point / (stride /= rows.length)) % rows.length);
}

/** The swept fields' values at one point. */
export function parametersAt(axes: readonly Axis[], point: number): Document {
  return Object.fromEntries(
    rowsAt(axes, point).flatMap((row, a) => axes[a].fields.map((field, i) => [field, axes[a].rows[row][i]])),
  );
}

/** Where in `sweep` a field's value at one point is written. */
export function sweepPath(sweep: Json, axes: readonly Axis[], point: number, field: string): FieldPath {
  if (Array.isArray(sweep)) return ['sweep', point, field];
  const row = rowsAt(axes, point)[axes.findIndex(({ fields }) => fields[0] === field)];
  return Array.isArray(valueAt(sweep, [field])) ? ['sweep', field, row] : ['sweep', field];
}

function keysOf(field: string): string[] {
  return field.replace(/\[(\d+)\]/g, '.$1').split('.');
}

const isIndex = (key: string): boolean => /^\d+$/.test(key);

function withField(node: Json | undefined, keys: readonly string[], value: Json, field: string): Json {
  if (keys.length === 0) return value;
  const [key, ...rest] = keys;
  if (Array.isArray(node) && isIndex(key) && Number(key) < node.length) {
    return node.with(Number(key), withField(node[Number(key)], rest, value, field));
  }
  if (isWithin(field, 'method') && !isIndex(key)) {
    // An option is set on a method given by name alone, and on each method of a list.
    if (typeof node === 'string') return withField({ type: node }, keys, value, field);
    if (Array.isArray(node)) return node.map((method) => withField(method, keys, value, field));
  }
  if (isIndex(key) || (node !== undefined && !isDocument(node))) {
    const mend = isIndex(key) ? 'write the field as a list, whose entries count from 0' : 'sweep the whole field';
    refuse(['sweep', field], `reaches for "${key}" in a value that has none; ${mend}`);
  }
  return { ...node, [key]: withField(node && Object.hasOwn(node, key) ? node[key] : undefined, rest, value, field) };
}

/** A copy of a document with swept fields set, such as `model.volatility` or `model.spot[0]`. */
export function withParameters(document: Document, parameters: Document): Document {
  return Object.entries(parameters).reduce(
    (node, [field, value]) => withField(node, keysOf(field), value, field) as Document,
    document,
  );
}

/** The value that `withParameters` has set. */
export function parameterIn(document: Document, field: string): Json {
  const step = (node: unknown, key: string): unknown =>
    valueAt(node, Array.isArray(node) && !isIndex(key) ? [0, key] : [key]);
  return keysOf(field).reduce(step, document) as Json;
}
