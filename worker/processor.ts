// What a worker does with one job of the queue.
import { setMaxListeners } from 'node:events';
import { UnrecoverableError, WaitingError, type Job } from 'bullmq';
import { LRUCache } from 'lru-cache';
import { messageOf, warner, type Logger } from '../cluster/log.js';
import type { Ticket } from '../cluster/queue.js';
import type { ShardStore } from '../cluster/shard-store.js';
import { persist } from '../cluster/timing.js';
import { PricingError } from '../shared/errors.js';
import { proto } from '../shared/shards/messages.js';
import type { Input, Shard } from '../shared/shards/shard.js';
import type { Outcome, WorkerMetrics } from './metrics.js';
import { TimeLimitError, type Runner } from './runner.js';

export interface ProcessorParts {
  readonly name: string;
  /** A shard fails once this many workers have died while running it. */
  readonly maxDeaths: number;
  readonly store: ShardStore;
  readonly runner: Runner;
  readonly metrics: WorkerMetrics;
  readonly log: Logger;
}

/** A worker's death counts against every shard on it. After this many a shard runs alone, so the blame is its own. */
const SHARED_DEATHS = 2;

const CACHED_INPUT_BYTES = 256 * 1024 * 1024;

export class Processor {
  private readonly stopping = new AbortController();
  private readonly warn: (error: unknown) => void;
  private readonly inputs = new LRUCache<string, Input>({
    max: 1024,
    maxSize: CACHED_INPUT_BYTES,
    sizeCalculation: ({ bytes }) => bytes.length + 1,
    fetchMethod: (hash) => this.parts.store.input(hash),
    ignoreFetchAbort: true,
  });

  constructor(private readonly parts: ProcessorParts) {
    setMaxListeners(0, this.stopping.signal);
    this.warn = warner(parts.log, 'Redis refused a result; holding on to it');
  }

  /** Stops the shards that are running, and puts them back in the queue at no cost in attempts. */
  abandon(): void {
    this.stopping.abort();
  }

  async process(job: Job<Ticket>): Promise<void> {
    const { log, metrics } = this.parts;
    const about = { study: job.data.study, shard: job.id, kind: job.name, attempt: job.attemptsStarted };
    const count = (outcome: Outcome): void => metrics.shards.inc({ kind: job.name, outcome });
    log.debug(about, 'shard started');
    if (job.attemptsMade > 0) metrics.retries.inc();
    try {
      const outcome = await this.attempt(job);
      count(outcome);
      log.debug(about, `shard ${outcome}`);
    } catch (error) {
      if (this.stopping.signal.aborted) {
        await job.moveToWait(job.token);
        count('returned');
        log.info(about, 'shard returned to the queue');
        throw new WaitingError();
      }
      if (error instanceof PricingError) await job.updateData({ ...job.data, refused: true });
      const isFinal = isFatal(error, job) || job.attemptsMade + 1 >= (job.opts.attempts ?? 1);
      count(isFinal ? 'failed' : 'retried');
      log.warn({ ...about, error: messageOf(error) }, isFinal ? 'shard failed' : 'shard will be tried again');
      throw isFinal ? new UnrecoverableError(messageOf(error)) : error;
    }
  }

  private async attempt(job: Job<Ticket>): Promise<Outcome> {
    const { store, runner, metrics } = this.parts;
    const id = job.id as string;
    const request = await store.wantedRequest(id);
    // A coordinator that finds neither job nor result stores the request and its inputs again, and queues it anew.
    const inputs = request && (await this.inputsOf(request));
    if (!inputs) return 'skipped';
    const result = await runner.run({ request, inputs, kind: job.name }, this.stopping.signal, this.quarantine(job));
    await persist(() => store.putResult(id, result), this.stopping.signal, this.warn);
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

  /** For a shard whose workers keep dying: fails it, or gives what to note down before it runs alone. */
  private quarantine(job: Job<Ticket>): (() => Promise<void>) | undefined {
    const { name, maxDeaths } = this.parts;
    const { ranAloneOn = [] } = job.data;
    const shared = Math.min(SHARED_DEATHS, maxDeaths - 1);
    const deaths = Math.min(job.stalledCounter, shared + ranAloneOn.length);
    if (deaths >= maxDeaths)
      throw new UnrecoverableError(`its worker died or went silent ${deaths} times; it may need more memory`);
    return deaths < shared ? undefined : () => job.updateData({ ...job.data, ranAloneOn: [...ranAloneOn, name] });
  }
}

/** A shard that overruns gets one more try, in case the machine was to blame. */
function isFatal(error: unknown, job: Job<Ticket>): boolean {
  if (error instanceof TimeLimitError) return job.attemptsMade > 0;
  return error instanceof PricingError || error instanceof UnrecoverableError;
}
