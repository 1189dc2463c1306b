import type { ShardStatus, StudyStatus } from '../../cluster/status.js';
import type { StudyResult } from '../../shared/pricing/result.js';
import type { Coordinator } from './coordinator.js';

export { ClusterError } from '../../cluster/status.js';
export type { ShardStatus, StudyStatus };

export interface ConnectOptions {
  /** The coordinator's bearer token. */
  readonly token?: string;
  /** `true` trusts the usual certificate authorities; `ca` is one to trust instead, as PEM text. Default: no TLS. */
  readonly tls?: boolean | { readonly ca: string };
}

export interface WaitOptions {
  /** Ends the wait; the study goes on. */
  readonly signal?: AbortSignal;
  /** Called about twice a second. While the cluster is out of reach, `notice` says so. */
  onProgress?(status: StudyStatus): void;
}

/** A coordinator's studies. Every call is safe to repeat, and fails with a `ClusterError`. */
export interface Cluster {
  /**
   * Sends a study, given as the data of a study file, and gives its id once it is stored. The same study always gets
   * the same id. Throws a `StudyError` if it is not valid.
   */
  submit(study: object): Promise<string>;
  status(id: string): Promise<StudyStatus>;
  /** The result once the study has ended. It outlives restarts of the coordinator and of Redis. */
  wait(id: string, options?: WaitOptions): Promise<StudyResult>;
  /** The result so far, with unfinished scenarios `pending`. */
  results(id: string): Promise<StudyResult>;
  /** Newest first. */
  list(): Promise<StudyStatus[]>;
  /** The shards of scenarios that are in progress or have failed; with `failed`, only those that failed. */
  shards(id: string, options?: { readonly failed?: boolean }): Promise<ShardStatus[]>;
  /** Runs what failed, was cancelled or is missing. */
  rerun(id: string): Promise<StudyStatus>;
  /** Stops a study and keeps its finished scenarios. */
  cancel(id: string): Promise<StudyStatus>;
  delete(id: string): Promise<void>;
  /** Ends the connection. An idle one does not keep the process alive. */
  close(): Promise<void>;
}

/** A client of the coordinator at `HOST:PORT`. It loads gRPC and connects on its first call. */
export function connect(address: string, options: ConnectOptions = {}): Cluster {
  let opened: Promise<Coordinator> | undefined;
  const open = (): Promise<Coordinator> =>
    (opened ??= import('./coordinator.js').then(({ Coordinator }) => new Coordinator(address, options)));
  return {
    async submit(study) {
      const { validateStudy } = await import('../../shared/study/study.js');
      const { document } = validateStudy(study);
      return (await open()).submit(document);
    },
    status: async (id) => (await open()).status(id),
    wait: async (id, waiting) => (await open()).wait(id, waiting),
    results: async (id) => (await open()).results(id),
    list: async () => (await open()).list(),
    shards: async (id, { failed = false } = {}) => (await open()).shards(id, failed),
    rerun: async (id) => (await open()).rerun(id),
    cancel: async (id) => (await open()).cancel(id),
    delete: async (id) => (await open()).delete(id),
    close: async () => (await opened?.catch(() => undefined))?.close(),
  };
}
