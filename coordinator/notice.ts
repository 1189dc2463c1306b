import { ENGINE } from '#generated/version.js';
import type { WorkerInfo } from '../cluster/roster.js';
import type { StudyStatus } from '../cluster/status.js';
import type { StudyRecord } from '../cluster/study-store.js';
import { counted } from '../shared/report/summary.js';

/** What bears on every study. */
export interface Conditions {
  readonly workers: readonly WorkerInfo[];
  readonly isFull: boolean;
}

/** Seconds after which it is worth saying that no coordinator has taken a study up. */
const PATIENCE = 3;

function noticeOf(
  { id, state, engine, driven, seconds, error }: StudyRecord,
  usable: number,
  { workers, isFull }: Conditions,
): string {
  if (error) return `The study failed: ${error}.`;
  if (state === 'paused') return `It is paused; \`snellgrid resume ${id}\` carries it on.`;
  if (state !== 'running') return '';
  if (!driven && engine !== ENGINE) {
    const wait = `It needs a coordinator of engine ${engine}, and this one is ${ENGINE}`;
    return `${wait}. If none comes, this one will carry it on; \`snellgrid rerun ${id}\` does so now.`;
  }
  if (isFull) return 'Redis is full; delete studies that are no longer needed, or raise its maxmemory.';
  if (usable === 0 && workers.length > 0) {
    return `No worker of engine ${engine} is connected, only ${counted(workers.length, 'worker')} of another; run the same release everywhere.`;
  }
  if (usable === 0) return 'No worker is connected; start one with `snellgrid worker`.';
  return !driven && seconds > PATIENCE ? 'It is waiting for a coordinator to take it up.' : '';
}

export function statusOf(record: StudyRecord, conditions: Conditions): StudyStatus {
  const { id, name, state, version, engine, submittedAt, seconds, scenarios, shards } = record;
  const workers = conditions.workers.filter((worker) => worker.engine === engine).length;
  const notice = noticeOf(record, workers, conditions);
  const { priority, cpuSeconds, secondsLeft, earlierEngines } = record;
  const costs = { priority, cpuSeconds, secondsLeft, earlierEngines };
  return { id, name, state, version, engine, submittedAt, seconds, scenarios, shards, workers, notice, ...costs };
}
