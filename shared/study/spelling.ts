// Accepts keys in any letter case.
import { refuse, type FieldPath } from '../errors.js';
import type { Json } from '../fields/json.js';
import { folded } from './document.js';
import { allKeysOf } from './forms.js';
import { writtenSchema } from './schema.js';

const KEYS = new Map(allKeysOf(writtenSchema).map((key) => [folded(key), key]));

/** The keys of these fields are a term sheet's own names, which formulas must spell alike. */
const OWN_NAMES = /(^|\.)(constants|schedules|define|state|set|values)$/;

/** No study is nested deeper, or has a longer key. */
const DEEPEST = 10;
const LONGEST_KEY = 200;

/** A key, or a dotted field such as `model.spot[0]`, in the manual's spelling. Unknown words stay as they are. */
export function spellField(field: string): string {
  let previous = '';
  return field.trim().replace(/[^.[\]]+/g, (word) => {
    previous = OWN_NAMES.test(previous) ? word : (KEYS.get(folded(word)) ?? word);
    return previous;
  });
}

/** A copy of the data as JSON would hold it, with every known key in the manual's spelling. */
export function respell(value: unknown, path: FieldPath = []): Json {
  if (typeof value !== 'object' || value === null) return (value ?? null) as Json;
  if (value instanceof Date) return value.toJSON();
  if (path.length > DEEPEST) refuse(path.slice(0, 2), 'is nested too deeply, or holds itself');
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return Array.from(value as unknown[], (item, i) => (typeof item === 'number' ? item : respell(item, [...path, i])));
  }
  const holdsOwnNames = OWN_NAMES.test(String(path.findLast((key) => typeof key === 'string')));
  const fields = new Map<string, Json>();
  for (const [written, item] of Object.entries(value)) {
    if (written.length > LONGEST_KEY || written.includes('__proto__')) {
      refuse([...path, written.slice(0, 40)], 'is not a known key; remove it', 'unknown-key');
    }
    const key = holdsOwnNames ? written.trim() : spellField(written);
    if (fields.has(key)) refuse([...path, written], `repeats ${key} in another spelling; remove one`);
    if (item !== undefined) fields.set(key, respell(item, [...path, key]));
  }
  return Object.fromEntries(fields);
}
