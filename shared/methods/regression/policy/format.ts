// Policies as they travel between shards; regression.proto describes each field.
import { toBytes } from '../../../numerics/bytes.js';
import { proto, type Complete } from '../../../shards/messages.js';
import { inputOf, type Input } from '../../../shards/shard.js';
import type { Shape } from '../basis/shape.js';
import { joinTrees, type Tree } from './trees.js';

export type Partition = Complete<proto.Partition>;
export type Policy = Complete<proto.Policy>;
type ShapeMessage = Complete<proto.PolicyShape>;

/** The message's field names are public, and so stay as they were released. */
export function shapeOf({ features, hedges, steering }: ShapeMessage): Shape {
  return { features, controlVariates: hedges, coefficientFeatures: steering };
}

export function partitionOf(shape: Shape, periodOfStep: readonly number[], trees: readonly Tree[]): Partition {
  return {
    shape: { features: shape.features, hedges: shape.controlVariates, steering: shape.coefficientFeatures },
    periodOfStep,
    trees: joinTrees(trees),
    centres: toBytes(Float32Array.from(trees.flatMap(({ centres }) => centres.flat()))),
    reaches: toBytes(Float32Array.from(trees.flatMap(({ radii }) => radii.flat()))),
  };
}

export function cellsIn({ centres, shape }: Partition): number {
  return centres.length / Float32Array.BYTES_PER_ELEMENT / shape.features;
}

export const decodePartition = (bytes: Uint8Array): Partition => proto.Partition.decode(bytes) as Partition;

export const decodePolicy = (bytes: Uint8Array): Policy => proto.Policy.decode(bytes) as Policy;

export function partitionInput(partition: Partition): Input {
  return inputOf(proto.Partition.encode(partition as proto.Partition).finish());
}

export function policyInput(policy: Policy): Input {
  return inputOf(proto.Policy.encode(policy as proto.Policy).finish());
}
