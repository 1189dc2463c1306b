// What a worker does with one job of the queue of shards, whether it is a shard or a batch of scenarios.
import type { Job } from 'bullmq';
import { acquit } from '../../cluster/suspects.js';
import { BATCH_JOB, type BatchTicket, type ShardTicket, type Ticket } from '../../cluster/tickets.js';
import { BatchJob } from './batch-job.js';
import type { WorkerParts } from './parts.js';
import { quarantine } from './quarantine.js';
import { ShardJobs } from './shard-jobs.js';
import { Watch } from './watch.js';

export class Processor {
  private readonly shardJobs: ShardJobs;
  private readonly watch: Watch;

  constructor(private readonly parts: WorkerParts) {
    this.shardJobs = new ShardJobs(parts);
    this.watch = new Watch(parts.scenarios, parts.abandoning, parts.warn);
  }

  async process(job: Job<Ticket>): Promise<void> {
    const [id, { study }] = [job.id as string, job.data];
    const terms = await quarantine(job, this.parts);
    if (!terms) return;
    if (job.name === BATCH_JOB) {
      const batch = job as Job<BatchTicket>;
      await this.watch.over({ study }, (signal) => new BatchJob(batch, { ...terms, signal }, this.parts).run());
    } else {
      const shard = job as Job<ShardTicket>;
      await this.watch.over({ shard: id }, (signal) => this.shardJobs.run(shard, { ...terms, signal }));
    }
    if (job.stalledCounter > 0 && !terms.verdict) await acquit(this.parts.redis, study, id).catch(this.parts.warn);
  }

  close(): void {
    this.watch.close();
  }
}
