// Prices a batch of scenarios whole, and stores their results. What it does not reach, its coordinator queues again.
import type { Job } from 'bullmq';
import { FORMAT } from '../../cluster/keys.js';
import { messageOf } from '../../cluster/log.js';
import type { Priced } from '../../cluster/scenario-store.js';
import type { Usage } from '../../cluster/shard-store.js';
import * as tickets from '../../cluster/tickets.js';
import { persist } from '../../cluster/timing.js';
import { proto, type Complete } from '../../shared/shards/messages.js';
import { WHOLE_SCENARIO, type Shard } from '../../shared/shards/shard.js';
import { giveBack } from './consumer.js';
import { failedScenario } from './failed-scenario.js';
import type { Attempt, WorkerParts } from './parts.js';

type Whole = Complete<proto.WholeScenarioResult>;

export class BatchJob {
  private priced: Priced[] = [];
  private usage: Usage = { cpuSeconds: 0, threadSeconds: 0 };

  constructor(
    private readonly job: Job<tickets.BatchTicket>,
    private readonly attempt: Attempt,
    private readonly parts: WorkerParts,
  ) {}

  async run(): Promise<void> {
    const { job, attempt, parts } = this;
    if (tickets.batchId(job.data) !== job.id) return;
    const about = { study: job.data.study, batch: job.id };
    const isComplete = await this.priceAll().catch((error) => {
      if (!attempt.signal.aborted) parts.log.warn({ ...about, error: messageOf(error) }, 'batch cut short');
      else parts.log.info(about, parts.abandoning.aborted ? 'batch returned to the queue' : 'batch stopped');
      return false;
    });
    await this.record(!isComplete);
    if (!isComplete && parts.abandoning.aborted) await giveBack(job);
  }

  /** Gives whether it left nothing for the coordinator to queue again. */
  private async priceAll(): Promise<boolean> {
    const [{ study, scenarios, splitAfter, stopAfter }, { whenAlone, verdict }] = [this.job.data, this.attempt];
    const indices = scenarios.map(([index]) => index);
    const standings = await this.parts.scenarios.standings(study, indices);
    const shardAt = standings && (await this.parts.sources.of(study));
    if (!shardAt) return true;
    const deadline = performance.now() + 1000 * stopAfter;
    for (const [i, address] of scenarios.entries()) {
      if (standings[i] === 'ended') continue;
      // A batch on trial goes on to its end, storing each result, so that the first without one is the culprit.
      if (this.parts.draining.aborted || (!whenAlone && performance.now() > deadline)) return false;
      const [index, point, place] = address;
      const shard = shardAt(point, place);
      if (verdict) return (this.condemn(index, shard, verdict), false);
      const whole = standings[i] === 'fresh' && splitAfter > 0 ? await this.price(index, shard) : undefined;
      if (!whole?.json.length) return (await this.handBack(address, whole?.shards ?? []), false);
      this.priced.push({ index, json: whole.json, isDone: whole.isDone, shards: whole.shards.length, failures: [] });
      if (whenAlone) await this.record(false);
    }
    return true;
  }

  /** A scenario that goes wrong gives nothing. Split, it is tried again, and a failure is pinned on one shard. */
  private async price(scenario: number, shard: Shard): Promise<Whole | undefined> {
    const [{ runner, log, metrics }, { study, splitAfter }] = [this.parts, this.job.data];
    const about = { study, scenario, shard: shard.id, kind: shard.kind };
    log.debug(about, 'shard started');
    try {
      const { signal, whenAlone } = this.attempt;
      const encoded = await runner.run({ ...shard, splitAfter }, signal, whenAlone, this.usage);
      const whole = proto.ShardResult.decode(encoded).scenario?.whole as Whole;
      this.count(whole);
      if (whole.json.length > 0) log.debug(about, 'shard done');
      if (whole.json.length > 0 && !whole.isDone) {
        log.warn({ study, scenario, error: JSON.parse(Buffer.from(whole.json).toString()).error }, 'scenario failed');
      }
      return whole;
    } catch (error) {
      this.attempt.signal.throwIfAborted();
      metrics.shards.inc({ kind: shard.kind, outcome: 'retried' });
      log.warn({ ...about, error: messageOf(error) }, 'shard will be tried again');
      return undefined;
    }
  }

  private count({ json, shards }: Whole): void {
    const { metrics, counts } = this.parts;
    metrics.shards.inc({ kind: WHOLE_SCENARIO, outcome: json.length > 0 ? 'done' : 'returned' });
    for (const { kind, paths, linearPrograms } of shards) {
      counts.add(`shards ${kind} done`);
      metrics.shards.inc({ kind, outcome: 'done' });
      metrics.paths.inc(paths);
      metrics.linearPrograms.inc(linearPrograms);
    }
  }

  /** Queues a scenario to be led. The results that it has so far go with it, if Redis has room. */
  private async handBack(scenario: tickets.ScenarioAddress, shards: Whole['shards']): Promise<void> {
    const [{ study, attempts, backoffSeconds }, [index]] = [this.job.data, scenario];
    const finished = shards.filter(({ result }) => result.length > 0);
    const bytes = finished.reduce((sum, { result }) => sum + result.length, 0);
    await this.parts.room.refresh();
    if (bytes > 0 && this.parts.room.fits(bytes)) {
      const free = this.parts.room.reserve(bytes);
      await this.parts.shards.handOver({ study, name: String(index) }, finished).catch(this.parts.warn);
      free();
    }
    const options = { ...tickets.REMOVE_WHEN_ENDED, jobId: tickets.leadId(study, index), priority: this.job.priority };
    const check = tickets.batchId({ study, scenarios: [scenario] });
    await this.parts.leads.add('lead', { format: FORMAT, study, scenario, check, attempts, backoffSeconds }, options);
    this.parts.log.debug({ study, scenario: index }, 'scenario split');
  }

  private condemn(scenario: number, { id, kind, address }: Shard, error: string): void {
    const { data, attemptsStarted: attempts } = this.job;
    const worker = data.ranAloneOn?.at(-1) ?? '';
    this.priced.push(
      failedScenario(scenario, error, { id, scenario, kind, address, state: 'failed', worker, attempts, error }),
    );
    this.parts.counts.add(`shards ${kind} failed`);
    this.parts.log.warn({ study: data.study, scenario, shard: id, kind, error }, 'shard failed');
  }

  private async record(givesBack: boolean): Promise<void> {
    const { priced, usage, parts } = this;
    [this.priced, this.usage] = [[], { cpuSeconds: 0, threadSeconds: 0 }];
    const store = (): Promise<void> => parts.scenarios.record(this.job.data.study, priced, usage, givesBack);
    // The first try is made even by a worker whose time is up.
    await Promise.all([parts.counts.send(), store().catch(() => persist(store, this.attempt.signal, parts.warn))]);
  }
}
