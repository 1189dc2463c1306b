import type { Job } from 'bullmq';
import { charge } from '../../cluster/suspects.js';
import type { Ticket } from '../../cluster/tickets.js';
import { postpone } from './consumer.js';
import type { Attempt, WorkerParts } from './parts.js';

/**
 * The terms on which a job may run, given the workers that have died with it; nothing if its study has been stopped.
 * A job that must wait for its trial is put back, and this throws.
 */
export async function quarantine(
  job: Job<Ticket>,
  { name, maxDeaths, redis, log }: WorkerParts,
): Promise<Omit<Attempt, 'signal'> | undefined> {
  const { study, ranAloneOn = [] } = job.data;
  // A first death counts against every job on that worker, so where one is too many, all run alone from the start.
  const shared = Math.min(1, maxDeaths - 1);
  const deaths = Math.min(job.stalledCounter, shared + ranAloneOn.length);
  if (deaths < shared) return {};

  const onTrial = deaths - shared;
  const hearing = deaths === 0 ? 'trial' : await charge(redis, study, job.id as string, job.stalledCounter, onTrial);
  if (hearing === 'wait') return postpone(job);
  if (hearing === 'free') return {};
  if (hearing === 'stopped') return void log.warn({ study }, 'study stopped for killing workers');
  if (deaths >= maxDeaths)
    return { verdict: `its worker died or went silent ${deaths} times; it may need more memory` };
  let noted: Promise<void> | undefined;
  return { whenAlone: () => (noted ??= job.updateData({ ...job.data, ranAloneOn: [...ranAloneOn, name] })) };
}
