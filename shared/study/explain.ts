// Turns the validator's findings into messages that say what is wrong and how to mend it.
import { closest, distance } from 'fastest-levenshtein';
import type { z } from 'zod';
import type { FieldPath, StudyIssue } from '../errors.js';
import { valueAt } from './document.js';
import { keysAt } from './forms.js';

type Issue = z.core.$ZodIssue;

export const UNKNOWN_KEY = 'is not a known key';

/** A large matrix in the wrong units has a million faults, of which nobody reads more than these. */
export const MOST_ISSUES = 200;

const TYPES: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'a set of fields',
};

/** A short, printable form of what the user wrote. */
export function show(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'a set of fields';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

/** Names the nearest choice, if one is near, or else all of them. */
export function suggest(written: unknown, choices: readonly string[]): string {
  const text = String(written).slice(0, 100);
  const near = choices.find((choice) => choice.toLowerCase() === text.toLowerCase()) ?? closest(text, [...choices]);
  const isNear =
    distance(text.toLowerCase(), near.toLowerCase()) <= Math.max(2, near.length / 3) ||
    (text.length > 2 && near.startsWith(text));
  return isNear ? `did you mean "${near}"?` : `use one of ${choices.join(', ')}`;
}

/** What a branch of a union wanted, if the value is of another type altogether. */
function wantedBy(branch: readonly Issue[]): string[] | undefined {
  const [issue] = branch;
  if (issue.path.length > 0) return undefined;
  if (issue.code === 'invalid_type' && issue.expected !== 'int') return [TYPES[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(show);
  const wanted = issue.code === 'invalid_union' ? issue.errors.map(wantedBy) : [undefined];
  return wanted.includes(undefined) ? undefined : (wanted.flat() as string[]);
}

function describe(issue: Issue, value: unknown): string {
  const choices =
    issue.code === 'invalid_value' ? issue.values : 'options' in issue ? (issue.options as unknown[]) : undefined;
  if (choices) {
    const names = choices.map(String);
    return value === undefined
      ? `is missing; use one of ${names.join(', ')}`
      : `cannot be ${show(value)}; ${suggest(value, names)}`;
  }
  if (issue.code === 'too_big' || issue.code === 'too_small') {
    const [relation, limit] =
      issue.code === 'too_big' ? ['at most', issue.maximum] : [issue.inclusive ? 'at least' : 'above', issue.minimum];
    if (typeof value === 'number') {
      const bound = Number.isInteger(limit) ? Number(limit) : Number(Number(limit).toPrecision(6));
      const seemsPerCent = [1, 2, 5].includes(Math.abs(bound)) && value / bound > 2 && Math.abs(value) <= 100;
      return `is ${value}, but must be ${relation} ${bound}${seemsPerCent ? `; if that is in per cent, write ${value}%` : ''}`;
    }
    return `has ${(value as unknown[]).length} ${typeof value === 'string' ? 'characters' : 'entries'}, but needs ${relation} ${limit}`;
  }
  if (issue.code !== 'invalid_type' && issue.code !== 'invalid_union') return issue.message;
  const wanted = [...new Set(wantedBy([{ ...issue, path: [] }]) ?? [TYPES.int])];
  if (value === undefined || value === null) return `is ${value === null ? 'empty' : 'missing'}; give ${wanted[0]}`;
  return `is ${show(value)}, but must be ${wanted.join(' or ')}`;
}

/** Explains a validator's findings about `data`. `schema` gives the keys that may be suggested. */
export function explain(
  issues: readonly Issue[],
  schema: z.ZodType,
  data: unknown,
  prefix: FieldPath = [],
): StudyIssue[] {
  return issues.slice(0, MOST_ISSUES).flatMap((issue) => {
    const path = [...prefix, ...(issue.path as FieldPath)];
    if (issue.code === 'unrecognized_keys') {
      const known = keysAt(schema, data, path).filter((key) => key !== '$schema');
      return issue.keys
        .slice(0, MOST_ISSUES)
        .map((key) => ({ path: [...path, key], message: `${UNKNOWN_KEY}; ${suggest(key, known)}` }));
    }
    const meant = issue.code === 'invalid_union' ? issue.errors.find((branch) => !wantedBy(branch)) : undefined;
    return meant ? explain(meant, schema, data, path) : [{ path, message: describe(issue, valueAt(data, path)) }];
  });
}
