import { fromBytes, toBytes } from '../../numerics/bytes.js';
import type { PathRange } from '../../paths/random.js';
import { Walk, type StoppingRule } from '../../problem/walk.js';
import { proto, type Complete } from '../../shards/messages.js';
import { defineShard, type ShardContext, type ShardKind } from '../../shards/shard.js';
import type { LowerBoundPlan } from '../lower-bound.js';
import { Binning, type KeyedPaths } from './paths.js';
import { chooseFloors, type Spacing } from './pilot.js';
import type { Policy } from './solve.js';
import { tallyPaths, type Tally } from './tally.js';

/** All that sets one method's chain apart from another's. */
export interface Scheme {
  paths(context: ShardContext): KeyedPaths;
  readonly spacing: Spacing;
}

export type ChainShards = {
  readonly pilot: ShardKind<Complete<proto.ChainPilot>, Complete<proto.ChainBins>>;
  readonly tally: ShardKind<PathRange, Tally>;
  readonly primal: LowerBoundPlan['kind'];
};

function decodeFloors(bytes: Uint8Array): Float32Array {
  return fromBytes(proto.ChainBins.decode(bytes).floors, Float32Array);
}

export function encodePolicy({ continuation, stops }: Policy): Uint8Array {
  return proto.ChainPolicy.encode({ continuation: toBytes(continuation), stops: toBytes(stops) }).finish();
}

export function decodePolicy(bytes: Uint8Array): Policy {
  const { continuation, stops } = proto.ChainPolicy.decode(bytes);
  return { continuation: fromBytes(continuation, Float32Array), stops: fromBytes(stops, Float32Array) };
}

/** A new block of a scheme's paths, in the bins that a shard was given. */
export function binningOf(scheme: Scheme, context: ShardContext): Binning {
  return new Binning(scheme.paths(context), context.input('bins', decodeFloors));
}

/** Stops a path where the chain would stop in its bin. */
function stoppingRule(binning: Binning, policy: Policy): StoppingRule {
  const { simulation, stages } = binning.paths;
  const stageAt = new Map(stages.map((step, stage) => [step, stage]));
  const stops = simulation.block.scratch();
  const read = binning.reader(policy.stops, stops);
  return {
    stops,
    decide(step) {
      const stage = stageAt.get(step);
      if (stage !== undefined) read(stage);
    },
  };
}

/** The shards that place a method's bins, count its paths in them, and value its stopping rule. */
export function defineChainShards(group: 'ssap' | 'coercion', scheme: Scheme): ChainShards {
  return {
    pilot: defineShard(group, 'pilot', {
      run: ({ paths, bins }, context) => ({
        floors: toBytes(chooseFloors(scheme.paths(context), paths, bins, scheme.spacing)),
      }),
    }),
    tally: defineShard(group, 'tally', { run: (paths, context) => tallyPaths(binningOf(scheme, context), paths) }),
    primal: defineShard(group, 'primal', {
      run(paths, context) {
        const binning = binningOf(scheme, context);
        const rule = stoppingRule(binning, context.input('policy', decodePolicy));
        return new Walk(binning.paths.simulation, rule).earn(paths);
      },
    }),
  };
}
