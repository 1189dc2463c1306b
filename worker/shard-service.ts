import type { GrpcService } from '../cluster/grpc-server.js';
import { messageOf } from '../cluster/log.js';
import { ClusterError } from '../cluster/status.js';
import { PricingError } from '../shared/errors.js';
import { proto } from '../shared/shards/messages.js';
import { inputOf } from '../shared/shards/shard.js';
import type { Runner } from './runner.js';

/** Runs a shard that comes with its inputs, with no part for Redis. */
export function shardService(runner: Runner, isReady: () => Promise<boolean>): GrpcService {
  return {
    name: 'ShardService',
    isReady,
    explain(error) {
      if (error instanceof ClusterError) return error;
      return new ClusterError(error instanceof PricingError ? 'refused' : 'internal', messageOf(error));
    },
    handlers: {
      async RunShard({ shard, inputs: encoded }, signal) {
        const request = proto.ShardRequest.encode(shard ?? {}).finish();
        const decoded = proto.ShardRequest.decode(request);
        const inputs = encoded.map(inputOf);
        const missing = decoded.inputs.find(({ hash }) => !inputs.some((input) => input.hash === hash));
        if (missing)
          throw new ClusterError(
            'invalid',
            `none of the inputs has the hash that the shard gives for "${missing.name}"`,
          );
        const { task } = decoded;
        const name = task && decoded[task]?.kind;
        if (!name) throw new ClusterError('invalid', 'the shard names no task');
        const result = await runner.run({ request, inputs, kind: `${task}.${name}` }, signal);
        return { result: proto.ShardResult.decode(result) };
      },
    },
  };
}
