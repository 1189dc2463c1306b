// Computes the shards of large scenarios.
import { UnrecoverableError, type Job } from 'bullmq';
import { LRUCache } from 'lru-cache';
import { messageOf } from '../../cluster/log.js';
import type { ShardTicket } from '../../cluster/tickets.js';
import { persist } from '../../cluster/timing.js';
import { PricingError } from '../../shared/errors.js';
import { proto } from '../../shared/shards/messages.js';
import type { Input, Shard } from '../../shared/shards/shard.js';
import type { Outcome } from '../metrics.js';
import { TimeLimitError } from '../runner.js';
import { giveBack } from './consumer.js';
import type { Attempt, WorkerParts } from './parts.js';

const CACHED_INPUT_BYTES = 256 * 1024 * 1024;

export class ShardJobs {
  private readonly inputs = new LRUCache<string, Input>({
    max: 1024,
    maxSize: CACHED_INPUT_BYTES,
    sizeCalculation: ({ bytes }) => bytes.length + 1,
    fetchMethod: (hash) => this.parts.shards.input(hash),
    ignoreFetchAbort: true,
  });

  constructor(private readonly parts: WorkerParts) {}

  async run(job: Job<ShardTicket>, attempt: Attempt): Promise<void> {
    const { log, metrics, abandoning } = this.parts;
    const about = { study: job.data.study, shard: job.id, kind: job.name, attempt: job.attemptsStarted };
    const count = (outcome: Outcome): void => metrics.shards.inc({ kind: job.name, outcome });
    log.debug(about, 'shard started');
    if (job.attemptsMade > 0) metrics.retries.inc();
    try {
      const outcome = await this.compute(job, attempt);
      count(outcome);
      log.debug(about, `shard ${outcome}`);
    } catch (error) {
      if (abandoning.aborted) {
        count('returned');
        log.info(about, 'shard returned to the queue');
        return giveBack(job);
      }
      if (attempt.signal.aborted) {
        count('skipped');
        return log.info(about, 'shard stopped');
      }
      if (error instanceof PricingError) await job.updateData({ ...job.data, refused: true });
      const isFinal = isFatal(error, job) || job.attemptsMade + 1 >= (job.opts.attempts ?? 1);
      count(isFinal ? 'failed' : 'retried');
      log.warn({ ...about, error: messageOf(error) }, isFinal ? 'shard failed' : 'shard will be tried again');
      throw isFinal ? new UnrecoverableError(messageOf(error)) : error;
    }
  }

  private async compute(job: Job<ShardTicket>, { signal, whenAlone, verdict }: Attempt): Promise<Outcome> {
    const { shards, runner, metrics, warn } = this.parts;
    const id = job.id as string;
    const request = await shards.wantedRequest(id);
    // A leader that finds neither job nor result stores the request and its inputs again, and queues it anew.
    const inputs = request && (await this.inputsOf(request));
    if (!inputs) return 'skipped';
    if (verdict) throw new UnrecoverableError(verdict);
    const usage = { cpuSeconds: 0, threadSeconds: 0 };
    const result = await runner.run({ request, inputs, kind: job.name }, signal, whenAlone, usage);
    await persist(() => shards.putResult(id, result, job.data, usage), signal, warn);
    metrics.paths.inc(job.data.size.paths);
    metrics.linearPrograms.inc(job.data.size.linearPrograms);
    return 'done';
  }

  private async inputsOf(request: Uint8Array): Promise<Shard['inputs'] | undefined> {
    const inputs = await Promise.all(
      proto.ShardRequest.decode(request).inputs.map(({ hash = '' }) => {
        this.parts.metrics.inputs.inc({ result: this.inputs.has(hash) ? 'hit' : 'miss' });
        return this.inputs.fetch(hash);
      }),
    );
    return inputs.every((input) => input !== undefined) ? inputs : undefined;
  }
}

/** A shard that overruns gets one more try, in case the machine was to blame. */
function isFatal(error: unknown, job: Job): boolean {
  if (error instanceof TimeLimitError) return job.attemptsMade > 0;
  return error instanceof PricingError || error instanceof UnrecoverableError;
}
