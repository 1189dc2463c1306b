// The entry of a compute thread.
import { PricingError } from '../shared/errors.js';
import { runShard } from '../shared/pricing/run-shard.js';
import { WHOLE_SCENARIO } from '../shared/shards/shard.js';

export interface ThreadTask {
  readonly request: Uint8Array;
  /** By hash. */
  readonly inputs: ReadonlyMap<string, Uint8Array>;
  readonly kind?: string;
  /** For a whole scenario: it is handed back once it looks set to take more seconds than this. */
  readonly splitAfter?: number;
}

/** An error's class does not cross between threads, so a `PricingError` travels as its message. */
export type ThreadReply = { readonly result: Uint8Array } | { readonly refusal: string };

/** What a waiting shard is taken to need: the shortest that methods cut. More would split scenarios sooner, and more often. */
const SHARD_SECONDS = 0.1;

async function runWhole({ request, inputs, splitAfter }: ThreadTask): Promise<Uint8Array> {
  // Loaded only here, since a local run's threads have no use for the checking of studies.
  const { runWholeScenario } = await import('../shared/pricing/whole-scenario.js');
  if (splitAfter === undefined) return runWholeScenario(request, inputs);
  const started = performance.now();
  const seconds = (): number => (performance.now() - started) / 1000;
  return runWholeScenario(request, inputs, (waiting) => seconds() + waiting * SHARD_SECONDS > splitAfter);
}

/** No task at all is answered as soon as the thread has loaded. */
export default async function compute(task?: ThreadTask): Promise<ThreadReply> {
  if (!task) return { result: new Uint8Array() };
  try {
    const result = task.kind === WHOLE_SCENARIO ? await runWhole(task) : runShard(task.request, task.inputs);
    // A copy, because a small result may be a view of a much larger pooled buffer.
    return { result: new Uint8Array(result) };
  } catch (error) {
    if (error instanceof PricingError) return { refusal: error.message };
    throw error;
  }
}
