// What a cluster tells its users. The messages of proto/snellgrid/v1/coordinator.proto mirror these.

export const STUDY_STATES = ['running', 'paused', 'done', 'failed', 'cancelled'] as const;

/** A study that has ended is `failed` if any of its scenarios is. */
export type StudyState = (typeof STUDY_STATES)[number];

export const hasEnded = (state: StudyState): boolean => state !== 'running' && state !== 'paused';

/** A study's priority is a whole number from minus this to this. The highest runs first; the default is 0. */
export const HIGHEST_PRIORITY = 10;

/** An engine that priced part of a study before another carried it on. */
export interface EarlierEngine {
  readonly version: string;
  readonly engine: string;
  /** The scenarios that it finished. */
  readonly scenarios: number;
}

export interface StudyStatus {
  readonly id: string;
  readonly name: string | null;
  readonly state: StudyState;
  /** The release and the engine version that it is priced with. */
  readonly version: string;
  readonly engine: string;
  /** RFC 3339. */
  readonly submittedAt: string;
  /** Time spent running. */
  readonly seconds: number;
  readonly scenarios: { readonly done: number; readonly failed: number; readonly total: number };
  /** Methods plan as they go, so `planned` grows during a run. */
  readonly shards: { readonly done: number; readonly planned: number };
  /** Connected workers of its engine version. */
  readonly workers: number;
  /** A sentence on what holds it up, or ''. */
  readonly notice: string;
  readonly priority: number;
  /** What workers have spent on it. */
  readonly cpuSeconds: number;
  /** At its recent pace; null unless it is running and has shown one. */
  readonly secondsLeft: number | null;
  /** Oldest first; empty unless an upgrade came in its way. */
  readonly earlierEngines: EarlierEngine[];
}

export interface ShardStatus {
  readonly id: string;
  /** The index of its scenario; null for a shard that scenarios share. */
  readonly scenario: number | null;
  /** Such as `regression.primal`. */
  readonly kind: string;
  /** The seed address, `seed/stage/first+count`; '' where it draws no paths. */
  readonly address: string;
  /** It is `dropped` if its scenario failed before it ran. */
  readonly state: 'waiting' | 'running' | 'done' | 'failed' | 'dropped';
  /** The last worker to take it. This and `attempts` are not kept once it is done. */
  readonly worker: string;
  readonly attempts: number;
  readonly error: string;
}

export type ClusterErrorCode =
  'invalid' | 'not-found' | 'unauthenticated' | 'refused' | 'unavailable' | 'full' | 'internal';

/** A request that a cluster could not meet. The same request may succeed later if it is `unavailable` or `full`. */
export class ClusterError extends Error {
  override readonly name = 'ClusterError';

  constructor(
    readonly code: ClusterErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export function checkPriority(priority: number): number {
  if (Number.isInteger(priority) && Math.abs(priority) <= HIGHEST_PRIORITY) return priority;
  const range = `from -${HIGHEST_PRIORITY} to ${HIGHEST_PRIORITY}`;
  throw new ClusterError('invalid', `priority must be a whole number ${range}; the highest runs first`);
}
