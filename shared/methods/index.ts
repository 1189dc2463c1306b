import { z } from 'zod';
import type { ShardKind } from '../shards/shard.js';
import { coercion } from './coercion/index.js';
import { europeanShard } from './european.js';
import { irregularGrid } from './irregular-grid/index.js';
import type { MethodDefinition } from './method.js';
import { projection } from './projection/index.js';
import { regression } from './regression/index.js';
import { ssap } from './ssap/index.js';
import { stochasticGrid } from './stochastic-grid/index.js';

const TABLE = [regression, coercion, ssap, stochasticGrid, projection, irregularGrid];

type Schema = (typeof TABLE)[number]['schema'];

export const methodSchema = z.discriminatedUnion('type', TABLE.map(({ schema }) => schema) as [Schema, ...Schema[]]);

/** A method and its options, validated. */
export type MethodSpec = z.output<typeof methodSchema>;

export const METHODS = new Map(TABLE.map((method) => [method.schema.shape.type.value, method as MethodDefinition]));

export const METHOD_SHARDS: readonly ShardKind[] = [europeanShard, ...TABLE.flatMap(({ shards }) => shards)];

export function methodOf({ type }: MethodSpec): MethodDefinition {
  return METHODS.get(type) as MethodDefinition;
}
