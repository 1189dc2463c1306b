import type { Holder, ShardStore } from '../../cluster/shard-store.js';
import type { Shard } from '../../shared/shards/shard.js';
import { MOST_RESULT_BYTES } from '../../shared/shards/split.js';

/**
 * Results and inputs of this size or more leave Redis as soon as they have been used. Smaller ones stay until their
 * scenario ends, so that a new leader need not compute them again and an operator can replay them.
 */
const BULKY_BYTES = 256 * 1024;

/** Whether a finished shard's request and inputs are small enough to store only for `replay`. */
export function isWorthKeeping({ reusable, inputs }: Shard): boolean {
  return !reusable && inputs.every(({ bytes }) => bytes.length < BULKY_BYTES);
}

/** For a shard's request, its job and its place in the lists of holders. */
const OVERHEAD_BYTES = 2048;

/** What one scenario keeps in Redis: how much more a shard would add, and what can go once a shard is done. */
export class Holdings {
  /** By an input's hash: the shards that still need it. */
  private readonly needs = new Map<string, number>();
  private readonly stored = new Set<string>();
  private readonly largestResults = new Map<string, number>();

  constructor(
    private readonly store: ShardStore,
    private readonly holder: Holder,
    private readonly warn: (error: unknown) => void,
  ) {}

  need({ inputs }: Shard): void {
    for (const { hash } of inputs) this.needs.set(hash, (this.needs.get(hash) ?? 0) + 1);
  }

  bytesFor({ inputs, kind }: Shard): number {
    const unsent = inputs.reduce((sum, { hash, bytes }) => sum + (this.stored.has(hash) ? 0 : bytes.length), 0);
    return OVERHEAD_BYTES + unsent + (this.largestResults.get(kind) ?? MOST_RESULT_BYTES);
  }

  sent({ inputs }: Shard): void {
    for (const { hash } of inputs) this.stored.add(hash);
  }

  /** A shard that fails is never used, so its inputs stay for `replay`. What scenarios share stays with their study. */
  used({ id, kind, inputs, reusable }: Shard, result: Uint8Array): void {
    this.largestResults.set(kind, Math.max(result.length, this.largestResults.get(kind) ?? 0));
    const spent: string[] = [];
    for (const { hash, bytes } of inputs) {
      const left = (this.needs.get(hash) ?? 1) - 1;
      this.needs.set(hash, left);
      if (left === 0 && bytes.length >= BULKY_BYTES && this.stored.delete(hash)) spent.push(hash);
    }
    this.store.release(this.holder, result.length >= BULKY_BYTES && !reusable ? [id] : [], spent).catch(this.warn);
  }
}
