// The library's view of a cluster.
import type { ShardStatus, StudyStatus } from '../../cluster/status.js';
import type { ClusterResult } from '../../cluster/result.js';

export interface ConnectOptions {
  /** The coordinator's bearer token. */
  readonly token?: string;
  /** `true` trusts the usual certificate authorities; `ca` is one to trust instead, as PEM text. Default: no TLS. */
  readonly tls?: boolean | { readonly ca: string };
}

export interface WaitOptions {
  /** Ends the wait; the study goes on. */
  readonly signal?: AbortSignal;
  /** Called every second or two. While the cluster is out of reach, `notice` says so. */
  onProgress?(status: StudyStatus): void;
}

export interface SubmitOptions {
  /** From -10 to 10; the highest runs first. Default: 0 for a new study, and no change for a stored one. */
  readonly priority?: number;
}

/** A coordinator's studies. Every call is safe to repeat, and fails with a `ClusterError`. */
export interface Cluster {
  /**
   * Sends a study, given as the data of a study file, and gives its id once it is stored. The same study always gets
   * the same id. Throws a `StudyError` if it is not valid.
   */
  submit(study: object, options?: SubmitOptions): Promise<string>;
  status(id: string): Promise<StudyStatus>;
  /** The result once the study has ended. It outlives restarts of the coordinator and of Redis. */
  wait(id: string, options?: WaitOptions): Promise<ClusterResult>;
  /** The result so far, with unfinished scenarios `pending`. */
  results(id: string): Promise<ClusterResult>;
  /** Newest first. */
  list(): Promise<StudyStatus[]>;
  /** The shards of scenarios that are in progress or have failed; with `failed`, only those that failed. */
  shards(id: string, options?: { readonly failed?: boolean }): Promise<ShardStatus[]>;
  /** Runs what failed, was cancelled or is missing, under the coordinator's engine. */
  rerun(id: string): Promise<StudyStatus>;
  /** Stops a study and keeps its finished scenarios. */
  cancel(id: string): Promise<StudyStatus>;
  /** Frees a running study's workers, and keeps its place until it is resumed. A `wait` goes on waiting. */
  pause(id: string): Promise<StudyStatus>;
  resume(id: string): Promise<StudyStatus>;
  delete(id: string): Promise<void>;
  /** Ends the connection. An idle one does not keep the process alive. */
  close(): Promise<void>;
}
