// A study as plain data, before any of its meaning is known.
import type { FieldPath } from '../errors.js';
import type { Json } from '../fields/json.js';

export type Document = { readonly [key: string]: Json };

export function isDocument(value: unknown): value is Document {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(root: unknown, path: FieldPath): unknown {
  return path.reduce((node, key) => (node as Record<string | number, unknown> | undefined)?.[key], root);
}

/** The form in which names and choices are compared. */
export function folded(name: string): string {
  return name.trim().toLowerCase();
}
