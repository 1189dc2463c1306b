// What a cluster tells its users. The messages of proto/snellgrid/v1/coordinator.proto mirror these.

export const STUDY_STATES = ['running', 'done', 'failed', 'cancelled'] as const;

/** A study that has ended is `failed` if any of its scenarios is. */
export type StudyState = (typeof STUDY_STATES)[number];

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
