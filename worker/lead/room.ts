import { declareShortage, readRoom } from '../../cluster/redis-memory.js';
import type { Redis } from '../../cluster/redis.js';

/** Milliseconds for which a reading of Redis's memory is trusted. */
export const FRESH_FOR = 250;

/** While Redis stores or sends a value, a connection's buffer holds it too. */
const COPIES = 2;

/** Milliseconds for which nothing is sent after a shortage. Where Redis's memory cannot be read, this is the only brake. */
const REST_AFTER_SHORTAGE = 1000;

/** The memory of Redis that this worker may yet fill with shards. */
export class Room {
  private free = 0;
  private reserved = 0;
  private readAt = -Infinity;
  private restUntil = 0;
  private reading?: Promise<void>;

  /** Called whenever Redis is found full, or too full for some value. */
  onShortage?: () => void;

  constructor(private readonly redis: Redis) {}

  async refresh(): Promise<void> {
    if (performance.now() - this.readAt < FRESH_FOR) return;
    await (this.reading ??= this.read().finally(() => (this.reading = undefined)));
  }

  fits(bytes: number): boolean {
    return performance.now() >= this.restUntil && COPIES * (this.reserved + bytes) <= this.free;
  }

  /** Gives the function that ends the reservation. */
  reserve(bytes: number): () => void {
    this.reserved += bytes;
    return () => (this.reserved -= bytes);
  }

  /** For when Redis has refused a write for want of memory. */
  async refused(): Promise<void> {
    this.rest();
    await declareShortage(this.redis);
  }

  private rest(): void {
    this.restUntil = performance.now() + REST_AFTER_SHORTAGE;
    this.onShortage?.();
  }

  private async read(): Promise<void> {
    const { bytes, isShort } = await readRoom(this.redis);
    [this.free, this.readAt] = [bytes, performance.now()];
    if (isShort) this.rest();
  }
}
