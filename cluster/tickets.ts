// What the jobs of the queues hold. A job is only a ticket: all bytes are in the store.
import { hashOf, type Shard } from '../shared/shards/shard.js';
import { HIGHEST_PRIORITY } from './status.js';

export interface Ticket {
  /** `FORMAT` where it was written. */
  readonly format: number;
  /** For a shard, the study that first asked for it. */
  readonly study: string;
  /** The workers that ran it with nothing beside it, because an earlier one had died. */
  readonly ranAloneOn?: readonly string[];
}

/** One shard of a large scenario. The job's id is the shard's, and its name the shard's kind. */
export interface ShardTicket extends Ticket {
  readonly size: Shard['size'];
  /** The channel on which to say that it has ended. */
  readonly replyTo: string;
  /** Set by a worker that met a `PricingError`. */
  readonly refused?: boolean;
}

export interface RetryPolicy {
  /** Tries at a shard that meets passing errors. */
  readonly attempts: number;
  /** The pause before the second try; it doubles each time. */
  readonly backoffSeconds: number;
}

/** A scenario's index in its study, its sweep point, and its place among that point's methods. */
export type ScenarioAddress = readonly [index: number, point: number, place: number];

/** Scenarios for one thread to price whole, one after another. */
export interface BatchTicket extends Ticket, RetryPolicy {
  readonly scenarios: readonly ScenarioAddress[];
  /** A scenario that looks set to take more seconds than this is handed back, to be split into shards. */
  readonly splitAfter: number;
  /** No scenario is started after so many seconds, since the batch's size was only a guess. */
  readonly stopAfter: number;
}

/** A large scenario, for a worker to plan and merge while all workers compute its shards. */
export interface LeadTicket extends Ticket, RetryPolicy {
  readonly scenario: ScenarioAddress;
  /** The `batchId` of this scenario alone. */
  readonly check: string;
}

export const BATCH_JOB = 'batch';

/** It covers all that says where results go, so a damaged ticket shows. */
export function batchId({ study, scenarios }: Pick<BatchTicket, 'study' | 'scenarios'>): string {
  return `${BATCH_JOB}-${hashOf(Buffer.from(JSON.stringify([study, scenarios]))).slice(0, 24)}`;
}

export const leadId = (study: string, index: number): string => `${study}-${index}`;

/** A job for each thread, another waiting for when it is free, and a few for workers that are yet to come. */
export const windowFor = (threads: number): number => 2 * threads + 4;

/** Studies of one priority fall into this many classes by the work that they have had, which doubles from each to the next. */
const WORK_CLASSES = 7;

/** BullMQ's priority, of which the lowest runs first. A small study overtakes a sweep, and large ones take turns. */
export function jobPriority(priority: number, threadSeconds: number): number {
  const workClass = Math.min(1 + Math.floor(Math.log2(1 + threadSeconds)), WORK_CLASSES);
  return (HIGHEST_PRIORITY - priority) * WORK_CLASSES + workClass;
}

/** For batches and leads. One that fails just goes, and its study's coordinator queues its scenarios again. */
export const REMOVE_WHEN_ENDED = { removeOnComplete: true, removeOnFail: true, stackTraceLimit: 0 } as const;
