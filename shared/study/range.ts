import { refuse, StudyError, type FieldPath } from '../errors.js';
import type { Json } from '../fields/json.js';
import { LIMITS } from '../fields/limits.js';
import { parseQuantity, PER_UNIT, type Quantity } from '../fields/quantities.js';
import { tabulate } from '../numerics/elementary.js';
import type { Document } from './document.js';
import { show, unknownKey } from './explain.js';

const KEYS = ['from', 'to', 'step'];

/** A range includes an end that it misses by this share of a step, as rounding makes it. */
const END_SLACK = 1e-9;

export const TOO_MANY = `makes more than ${LIMITS.scenarios} scenarios; use fewer values or split the study`;

function readPart(value: Json | undefined, path: FieldPath): Quantity {
  if (value === undefined) refuse(path, 'is missing; a range needs from, to and step', 'missing');
  const quantity = typeof value === 'string' || typeof value === 'number' ? parseQuantity(String(value)) : undefined;
  return quantity ?? refuse(path, `is ${show(value)}; give a number, a percentage or a tenor, or list the values`);
}

/** The values of `{from, to, step}`. They keep any suffix, to be read like values in a list. */
export function expandRange(range: Document, path: FieldPath): Json[] {
  const unknown = Object.keys(range).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) throw new StudyError([unknownKey(path, unknown, KEYS)]);
  const parts = KEYS.map((key) => readPart(range[key], [...path, key]));
  const [suffix = '', other] = new Set(parts.map((part) => part.suffix).filter(Boolean));
  if (other) refuse(path, 'mixes units; use days and weeks, or months and years, or per cent');
  if (suffix === '%' && parts.some((part) => !part.suffix && part.count !== 0)) {
    refuse(path, 'mixes per cent with plain numbers; write all three alike');
  }
  const [from, to, step] = parts.map((part) => (part.suffix ? part.count : part.count * PER_UNIT[suffix]));
  const count = Math.floor((to - from) / step + END_SLACK) + 1;
  if (step === 0 || !(count >= 1)) {
    refuse([...path, 'step'], `is ${range.step}, which never leads from ${range.from} to ${range.to}`);
  }
  if (count > LIMITS.scenarios) refuse(path, TOO_MANY);
  // Rounded to the range's own digits, so that 0.1 + 0.2 is the 0.3 that a user would write.
  const large = Math.max(Math.abs(from), Math.abs(to));
  const decimals = Math.max(0, 13 - Number(large.toExponential().split('e')[1]));
  const values = tabulate(count, (i) =>
    decimals > 100 ? from + i * step : Number((from + i * step).toFixed(decimals)) + 0,
  );
  return suffix ? values.map((value) => `${value}${suffix}`) : values;
}
