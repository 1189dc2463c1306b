// Turns the validator's findings into messages that say what is wrong and how to mend it.
import { closest, distance } from 'fastest-levenshtein';
import { z } from 'zod';
import type { FieldPath, StudyIssue } from '../errors.js';

type Issue = z.core.$ZodIssue;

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

function valueAt(root: unknown, path: FieldPath): unknown {
  return path.reduce((node, key) => (node as Record<string | number, unknown> | undefined)?.[key], root);
}

/** The keys that `schema` allows at a path of `data`. */
function keysAt(schema: z.core.$ZodType, data: unknown, path: FieldPath): string[] {
  const inner = (next: z.core.$ZodType): string[] => keysAt(next, valueAt(data, path.slice(0, 1)), path.slice(1));
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return keysAt(schema.unwrap(), data, path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, data, path));
  if (schema instanceof z.ZodArray) return path.length > 0 ? inner(schema.element) : [];
  if (!(schema instanceof z.ZodObject)) return [];
  const { type } = schema.shape;
  if (type instanceof z.ZodLiteral && type.value !== valueAt(data, ['type'])) return [];
  if (path.length === 0) return Object.keys(schema.shape);
  return path[0] in schema.shape ? inner(schema.shape[path[0]]) : [];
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
    if (typeof value === 'number') return `is ${value}, but must be ${relation} ${limit}`;
    return `has ${(value as unknown[]).length} ${typeof value === 'string' ? 'characters' : 'entries'}, but needs ${relation} ${limit}`;
  }
  if (issue.code !== 'invalid_type' && issue.code !== 'invalid_union') return issue.message;
  const wanted = (wantedBy([{ ...issue, path: [] }]) ?? [TYPES.int]).join(' or ');
  return value === undefined ? `is missing; give ${wanted}` : `is ${show(value)}, but must be ${wanted}`;
}

/** Explains why `data` does not fit `schema`. */
export function explain(
  issues: readonly Issue[],
  schema: z.ZodType,
  data: unknown,
  prefix: FieldPath = [],
): StudyIssue[] {
  return issues.flatMap((issue) => {
    const path = [...prefix, ...(issue.path as FieldPath)];
    if (issue.code === 'unrecognized_keys') {
      const known = keysAt(schema, data, path);
      return issue.keys.map((key) => ({ path: [...path, key], message: `is not a known key; ${suggest(key, known)}` }));
    }
    const meant = issue.code === 'invalid_union' ? issue.errors.find((branch) => !wantedBy(branch)) : undefined;
    return meant ? explain(meant, schema, data, path) : [{ path, message: describe(issue, valueAt(data, path)) }];
  });
}
