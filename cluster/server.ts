import type { Access } from './access.js';
import type { Address } from './address.js';
import type { Logger } from './log.js';
import type { RedisSettings } from './redis.js';

/** What a coordinator and a worker are both started with. */
export interface ServerSettings {
  readonly redis: RedisSettings;
  readonly access: Access;
  /** Where to serve gRPC and HTTP. */
  readonly listen?: Address;
  readonly http?: Address;
  /** How long a process that has gone silent keeps its shards or studies. */
  readonly leaseSeconds: number;
  readonly log: Logger;
}

/** A running coordinator or worker. */
export interface Server {
  /** The addresses that it listens on. */
  readonly grpc?: string;
  readonly http?: string;
  /** Rejects if Redis was down at the start, and proves unfit once it is up. */
  readonly fit: Promise<void>;
  /** Hands its work over and closes its connections, within a deadline even if Redis is down. */
  stop(): Promise<void>;
}
