import type { Cluster, ConnectOptions } from './cluster.js';
import type { Coordinator } from './coordinator.js';

export { ClusterError, type ShardStatus, type StudyStatus } from '../../cluster/status.js';
export type { Cluster, ConnectOptions, SubmitOptions, WaitOptions } from './cluster.js';

/** A client of the coordinator at `HOST:PORT`. It loads gRPC and connects on its first call. */
export function connect(address: string, options: ConnectOptions = {}): Cluster {
  let opened: Promise<Coordinator> | undefined;
  const open = (): Promise<Coordinator> =>
    (opened ??= import('./coordinator.js').then(({ Coordinator }) => new Coordinator(address, options)));
  return {
    async submit(study, { priority } = {}) {
      const { validateStudy } = await import('../../shared/study/study.js');
      const { document } = validateStudy(study);
      return (await open()).submit(document, priority);
    },
    status: async (id) => (await open()).status(id),
    wait: async (id, waiting) => (await open()).wait(id, waiting),
    results: async (id) => (await open()).results(id),
    list: async () => (await open()).list(),
    shards: async (id, { failed = false } = {}) => (await open()).shards(id, failed),
    rerun: async (id) => (await open()).rerun(id),
    cancel: async (id) => (await open()).cancel(id),
    pause: async (id) => (await open()).pause(id),
    resume: async (id) => (await open()).resume(id),
    delete: async (id) => (await open()).delete(id),
    close: async () => (await opened?.catch(() => undefined))?.close(),
  };
}
