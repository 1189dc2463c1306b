// The entry of a compute thread.
import { PricingError } from '../shared/errors.js';
import { runShard } from '../shared/pricing/run-shard.js';

export interface ThreadTask {
  readonly request: Uint8Array;
  /** By hash. */
  readonly inputs: ReadonlyMap<string, Uint8Array>;
}

/** An error's class does not cross between threads, so a `PricingError` travels as its message. */
export type ThreadReply = { readonly result: Uint8Array } | { readonly refusal: string };

export default function compute({ request, inputs }: ThreadTask): ThreadReply {
  try {
    // A copy, because a small result may be a view of a much larger pooled buffer.
    return { result: new Uint8Array(runShard(request, inputs)) };
  } catch (error) {
    if (error instanceof PricingError) return { refusal: error.message };
    throw error;
  }
}
