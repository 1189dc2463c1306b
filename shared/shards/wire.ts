// Converts between the plain objects of study files and results, and the messages that mirror them field by field.
import { createRequire } from 'node:module';
import { resolveProblem, type Problem, type ProblemSpec } from '../problem/problem.js';
import { proto } from './messages.js';

type Fields = Readonly<Record<string, unknown>>;
type Descriptors = Record<
  string,
  { fields?: Record<string, { type: string; rule?: string; keyType?: string }> } | undefined
>;

const descriptors: Descriptors = createRequire(import.meta.url)('#generated/descriptor.json').nested.snellgrid.nested.v1
  .nested;

const VALUE = 'google.protobuf.Value';

function mapValues(fields: Fields, change: (value: unknown) => unknown): Fields {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, change(value)]));
}

/** JSON data as a `google.protobuf.Value`. */
export function toValue(data: unknown): Fields {
  if (typeof data === 'number') return { numberValue: data };
  if (typeof data === 'string') return { stringValue: data };
  if (typeof data === 'boolean') return { boolValue: data };
  if (data === null || data === undefined) return { nullValue: 0 };
  if (Array.isArray(data)) return { listValue: { values: data.map(toValue) } };
  return { structValue: { fields: mapValues(data as Fields, toValue) } };
}

export function fromValue(value: unknown): unknown {
  const { numberValue, stringValue, boolValue, listValue, structValue } = value as Record<string, Fields | undefined>;
  if (listValue) return ((listValue.values ?? []) as unknown[]).map(fromValue);
  if (structValue) return mapValues((structValue.fields ?? {}) as Fields, fromValue);
  return numberValue ?? stringValue ?? boolValue ?? null;
}

/** Copies the fields that a message type has, leaving out those that are absent or are empty lists or maps. */
function convert(type: string, source: unknown, convertValue: (value: unknown) => unknown): unknown {
  if (type === VALUE) return convertValue(source);
  const fields = descriptors[type]?.fields;
  if (!fields) return source;
  const entries = Object.entries(fields).flatMap(([name, field]) => {
    const value = (source as Fields)[name];
    if (value === undefined || value === null) return [];
    const one = (item: unknown): unknown => convert(field.type, item, convertValue);
    if (field.keyType) return Object.keys(value).length > 0 ? [[name, mapValues(value as Fields, one)]] : [];
    if (field.rule !== 'repeated') return [[name, one(value)]];
    return (value as unknown[]).length > 0 ? [[name, (value as unknown[]).map(one)]] : [];
  });
  return Object.fromEntries(entries);
}

/** Validated data as the message type of that name, ready to encode. */
export function toMessage<Message>(type: string, data: object): Message {
  return convert(type, data, toValue) as Message;
}

/** A decoded message of that type as plain data. */
export function fromMessage<Data>(type: string, message: object): Data {
  return convert(type, message, fromValue) as Data;
}

export function encodeProblem({ spec }: Problem): Uint8Array {
  return proto.Problem.encode(toMessage('Problem', spec)).finish();
}

export function decodeProblem(bytes: Uint8Array): Problem {
  return resolveProblem(fromMessage<ProblemSpec>('Problem', proto.Problem.decode(bytes)));
}
