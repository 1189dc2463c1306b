// Reads whole studies from the messages of the coordinator's service.
import { refuse } from '../errors.js';
import type { Json } from '../fields/json.js';
import { LIMITS } from '../fields/limits.js';
import type { proto } from '../shards/messages.js';
import { fromMessage } from '../shards/wire.js';
import { countPoints, parametersAt, type Axis, type Document } from './sweep.js';

interface PlainStudy {
  readonly methods?: readonly Readonly<Record<string, Document>>[];
  readonly sweep?: unknown;
  readonly greeks?: boolean;
  readonly greekKinds?: readonly string[];
}

/** `{stochasticGrid: {paths: 1000}}` becomes `{type: 'stochastic-grid', paths: 1000}`. */
function methodFromMessage(method: Readonly<Record<string, Document>>): Document {
  const [[name, options] = ['regression', {}]] = Object.entries(method);
  return { type: name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`), ...options };
}

function axisFromMessage({ fields, rows }: proto.SweepAxis.$Properties, index: number): Axis {
  const parameters = (rows ?? []).map((listValue) => fromMessage<Json[]>('google.protobuf.Value', { listValue }));
  if (!fields?.length || parameters.length === 0 || parameters.some((row) => row.length !== fields.length)) {
    refuse(['sweep', index], 'needs fields, and rows that each hold one value for each field');
  }
  return { fields, rows: parameters };
}

/** A study file sweeps single fields or one table, so axes of several fields are multiplied out into a table. */
function sweepFromAxes(axes: readonly Axis[]): Json {
  const fields = axes.flatMap((axis) => axis.fields);
  if (new Set(fields).size < fields.length) refuse('sweep', 'names a field twice; remove one');
  if (fields.length === axes.length) {
    return Object.fromEntries(axes.map(({ fields: [field], rows }) => [field, rows.map(([value]) => value)]));
  }
  const length = countPoints(axes);
  if (length > LIMITS.scenarios) refuse('sweep', `makes more than ${LIMITS.scenarios} scenarios; split the study`);
  return Array.from({ length }, (_, point) => parametersAt(axes, point));
}

/** A `Study` message as the data of a study file, not yet validated. */
export function studyFromMessage(message: proto.Study.$Properties): Document {
  const { methods = [], greekKinds, ...fields } = fromMessage<PlainStudy>('Study', { ...message, sweep: null });
  if (greekKinds && fields.greeks === false) refuse('greeks', 'is false, but greek_kinds names some; remove one');
  const method = methods.map(methodFromMessage);
  const axes = (message.sweep ?? []).map(axisFromMessage);
  return {
    ...(fields as Document),
    ...(greekKinds && { greeks: greekKinds.join() === 'all' ? 'all' : greekKinds }),
    ...(method.length > 0 && { method: method.length > 1 ? method : method[0] }),
    ...(axes.length > 0 && { sweep: sweepFromAxes(axes) }),
  };
}
