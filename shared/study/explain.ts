// Turns the validator's findings into messages that say what is wrong and how to mend it.
import type { z } from 'zod';
import type { FieldPath, StudyIssue } from '../errors.js';
import { nearestChoice, suggest } from '../fields/nearest.js';
import { valueAt } from './document.js';
import { keysAt } from './forms.js';
import { mendOfGuess } from './guesses.js';

type Issue = z.core.$ZodIssue;

/** A large matrix in the wrong units has a million faults, of which nobody reads more than these. */
export const MOST_ISSUES = 200;

/** The upper limits of fields that hold proportions. */
const PROPORTION_LIMITS = [1, 2, 5];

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

/** The issue about a key of the fields at `path` that is not among the `known` ones. */
export function unknownKey(path: FieldPath, key: string, known: readonly string[]): StudyIssue {
  const suggestion = nearestChoice(key, known);
  const message = `is not a known key; ${mendOfGuess(path, key, known) ?? suggest(key, known)}`;
  return { path: [...path, key], message, code: 'unknown-key', ...(suggestion && { suggestion }) };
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
      const isFarOver = value / bound > 2;
      const seemsPerCent = PROPORTION_LIMITS.includes(Math.abs(bound)) && isFarOver && Math.abs(value) <= 100;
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
  return issues.slice(0, MOST_ISSUES).flatMap((issue): StudyIssue[] => {
    const path = [...prefix, ...(issue.path as FieldPath)];
    if (issue.code === 'unrecognized_keys') {
      const known = keysAt(schema, data, path).filter((key) => key !== '$schema');
      return issue.keys.slice(0, MOST_ISSUES).map((key) => unknownKey(path, key, known));
    }
    const meant = issue.code === 'invalid_union' ? issue.errors.find((branch) => !wantedBy(branch)) : undefined;
    if (meant) return explain(meant, schema, data, path);
    const value = valueAt(data, path);
    return [{ path, message: describe(issue, value), ...(value === undefined && { code: 'missing' }) }];
  });
}
