// Looks inside schemas: which forms a field takes, and which of them a value is meant to have.
import { z } from 'zod';
import type { FieldPath } from '../errors.js';
import { folded, isDocument, valueAt, type Document } from './document.js';

export type Schema = z.core.$ZodType;

const known = new WeakMap<Schema, Schema[]>();

function listForms(schema: Schema): Schema[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return formsOf(schema.unwrap());
  return schema instanceof z.ZodUnion ? schema.options.flatMap(formsOf) : [schema];
}

/** A field's alternatives, bare of defaults. */
export function formsOf(schema: Schema): Schema[] {
  if (!known.has(schema)) known.set(schema, listForms(schema));
  return known.get(schema) as Schema[];
}

/** The words that a field takes. */
export function choicesOf(schema: Schema): string[] {
  return formsOf(schema)
    .flatMap((form) =>
      form instanceof z.ZodEnum ? form.options : form instanceof z.ZodLiteral ? [...form.values] : [],
    )
    .filter((choice) => typeof choice === 'string');
}

/** The form that a set of fields is meant to have, told by its `type` where there are several. */
export function objectForm(schema: Schema, value: Document): z.ZodObject | undefined {
  const forms = formsOf(schema).filter((form) => form instanceof z.ZodObject);
  if (forms.length < 2) return forms[0];
  return forms.find(({ shape: { type } }) =>
    typeof value.type === 'string' ? choicesOf(type).includes(folded(value.type)) : type instanceof z.ZodOptional,
  );
}

export function elementOf(schema: Schema): Schema | undefined {
  return formsOf(schema).find((form) => form instanceof z.ZodArray)?.element;
}

/** The schema of each entry, where a field's keys are the user's own names. */
export function entryOf(schema: Schema): Schema | undefined {
  return formsOf(schema).find((form) => form instanceof z.ZodRecord)?.valueType;
}

/** The keys that `schema` allows at a path of `data`. */
export function keysAt(schema: Schema | undefined, data: unknown, path: FieldPath): string[] {
  const shape = schema && isDocument(data) ? (objectForm(schema, data)?.shape ?? {}) : {};
  if (path.length === 0 || !schema) return Object.keys(shape);
  const inner = Array.isArray(data) ? elementOf(schema) : (shape[path[0]] ?? entryOf(schema));
  return keysAt(inner, valueAt(data, path.slice(0, 1)), path.slice(1));
}

/** Every field under `schema`, as dotted names such as `contract.knockOut.above`. */
export function fieldsOf(schema: Schema): string[] {
  const names = formsOf(schema).flatMap((form) =>
    Object.entries<Schema>(form instanceof z.ZodObject ? form.shape : {}).flatMap(([key, inner]) => [
      key,
      ...fieldsOf(inner).map((name) => `${key}.${name}`),
    ]),
  );
  return [...new Set(names)];
}

/** Every key at any depth under `schema`, in lists too. */
export function allKeysOf(schema: Schema): string[] {
  return formsOf(schema).flatMap((form) => {
    if (form instanceof z.ZodArray) return allKeysOf(form.element);
    const entries = Object.entries<Schema>(form instanceof z.ZodObject ? form.shape : {});
    return entries.flatMap(([key, inner]) => [key, ...allKeysOf(inner)]);
  });
}
