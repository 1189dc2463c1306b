// A scenario as one shard: planned, computed and merged on one thread. Its own shards are the same pure functions as
// anywhere else, so it gives the same bits whole or split.
import { ENGINE } from '#generated/version.js';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { PricingError } from '../errors.js';
import { proto } from '../shards/messages.js';
import { runShardHere } from './run-shard.js';
import type { Executor, Shard } from '../shards/shard.js';
import { priceScenario } from './price-scenario.js';
import { scenarioOf } from './scenario-shard.js';

/** The results that a scenario takes with it when it is handed back. More saves repeated work, and takes more memory. */
const MOST_KEPT_BYTES = 8 * 1024 * 1024;

/** Whether to hand a scenario back rather than go on, given the shards that it has asked for and not yet begun. */
export type IsLarge = (waiting: number) => boolean;

/** Runs shards one at a time on this thread, and gives up on a scenario that is better split. */
class InlineExecutor implements Executor {
  readonly handedBack = new AbortController();
  readonly shards: proto.InnerShard.$Properties[] = [];
  private turn: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private keptBytes = 0;

  constructor(private readonly isLarge?: IsLarge) {}

  async execute(shard: Shard, signal: AbortSignal): Promise<Uint8Array> {
    // A turn of the event loop lets the method ask for a whole stage, and merge each result before the next is made.
    this.waiting++;
    await (this.turn = this.turn.then(() => nextTurn()));
    this.waiting--;
    // A reusable shard is worth sharing with the other scenarios.
    if (!signal.aborted && this.isLarge && (shard.reusable || this.isLarge(this.waiting))) this.handedBack.abort();
    signal.throwIfAborted();
    try {
      return this.note(shard, runShardHere(shard));
    } catch (error) {
      // Run on its own, a shard that fails is tried again, listed, and kept for `replay`.
      if (this.isLarge) this.handedBack.abort();
      throw error;
    }
  }

  private note({ id, kind, address, size }: Shard, result: Uint8Array): Uint8Array {
    const isKept = this.isLarge && (this.keptBytes += result.length) <= MOST_KEPT_BYTES;
    // A copy, since a method may merge into what it is given.
    this.shards.push({ id, kind, address, ...size, result: isKept ? new Uint8Array(result) : undefined });
    return result;
  }
}

/**
 * Runs an encoded request for a whole scenario, and returns the encoded `ShardResult`. Without `isLarge` it always
 * runs to its end, and is as pure as any shard.
 */
export async function runWholeScenario(
  encoded: Uint8Array,
  inputs: ReadonlyMap<string, Uint8Array>,
  isLarge?: IsLarge,
): Promise<Uint8Array> {
  const { engine, inputs: references } = proto.ShardRequest.decode(encoded);
  if (engine !== ENGINE) throw new PricingError(`the shard is for engine ${engine}, but this is ${ENGINE}`);
  const study = inputs.get(references[0]?.hash ?? '');
  if (!study) throw new Error('the shard\'s input "study" is missing');

  const executor = new InlineExecutor(isLarge);
  const { signal } = executor.handedBack;
  const result = await priceScenario(scenarioOf(encoded, study), executor, signal).catch(() => undefined);
  const whole = result && {
    json: Buffer.from(JSON.stringify(result)),
    isDone: result.status === 'done',
    shards: executor.shards.map((shard) => ({ ...shard, result: undefined })),
  };
  return proto.ShardResult.encode({ scenario: { whole: whole ?? { shards: executor.shards } } }).finish();
}
