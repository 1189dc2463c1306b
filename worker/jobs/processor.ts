// What a worker does with one job of the queue of shards, whether it is a shard or a batch of scenarios.
import type { Job } from 'bullmq';
import { acquit } from '../../cluster/suspects.js';
import { BATCH_JOB, type BatchTicket, type ShardTicket, type Ticket } from '../../cluster/tickets.js';
import { Turns } from '../turns.js';
import { BatchJob } from './batch-job.js';
import type { Attempt, WorkerParts } from './parts.js';
import { quarantine } from './quarantine.js';
import { ShardJobs } from './shard-jobs.js';
import { Watch } from './watch.js';

export class Processor {
  private readonly shardJobs: ShardJobs;
  private readonly watch: Watch;
  /** One trial is over, and its job acquitted, before the next can kill this worker. */
  private readonly trials = new Turns(1);

  constructor(private readonly parts: WorkerParts) {
    this.shardJobs = new ShardJobs(parts);
    this.watch = new Watch(parts.scenarios, parts.abandoning, parts.warn);
  }

  async process(job: Job<Ticket>): Promise<void> {
    const terms = (await this.isSpent(job)) ? {} : await quarantine(job, this.parts);
    if (!terms) return;
    await (terms.whenAlone ? this.trials.take(1, () => this.run(job, terms)) : this.run(job, terms));
  }

  close(): void {
    this.watch.close();
  }

  /** A shard whose result was stored before its worker died is not to blame for that. */
  private async isSpent({ id, name, stalledCounter }: Job): Promise<boolean> {
    return stalledCounter > 0 && name !== BATCH_JOB && (await this.parts.shards.haveResults([id as string]))[0];
  }

  private async run(job: Job<Ticket>, terms: Omit<Attempt, 'signal'>): Promise<void> {
    const [id, { study }] = [job.id as string, job.data];
    if (job.name === BATCH_JOB) {
      const batch = job as Job<BatchTicket>;
      await this.watch.over({ study }, (signal) => new BatchJob(batch, { ...terms, signal }, this.parts).run());
    } else {
      const shard = job as Job<ShardTicket>;
      await this.watch.over({ shard: id }, (signal) => this.shardJobs.run(shard, { ...terms, signal }));
    }
    if (job.stalledCounter > 0 && !terms.verdict) await acquit(this.parts.redis, study, id).catch(this.parts.warn);
  }
}
