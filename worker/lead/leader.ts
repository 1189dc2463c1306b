// Leads large scenarios: runs each one's method here, as a local run does, while all workers compute its shards.
// A leader starts from the top, and shards that have a result answer at once.
import type { Job } from 'bullmq';
import { CHANNELS } from '../../cluster/keys.js';
import { messageOf } from '../../cluster/log.js';
import { subscribe, type Redis } from '../../cluster/redis.js';
import type { Briefing, Priced } from '../../cluster/scenario-store.js';
import { StudyStore } from '../../cluster/study-store.js';
import { batchId, type LeadTicket } from '../../cluster/tickets.js';
import { Loop, persist } from '../../cluster/timing.js';
import { scenarioOf } from '../../shared/pricing/scenario-shard.js';
import type { Shard } from '../../shared/shards/shard.js';
import { priceScenario } from '../../shared/pricing/price-scenario.js';
import { giveBack } from '../jobs/consumer.js';
import { failedScenario } from '../jobs/failed-scenario.js';
import type { WorkerParts } from '../jobs/parts.js';
import { Dispatcher } from './dispatcher.js';
import { SplitExecutor, type LeadParts } from './split-executor.js';

/** Milliseconds between a scenario's reports, by which it also learns that it is no longer wanted. */
const REPORT_EVERY = 500;

/** A leader also dies with any shard beside it, so it is blamed only after many more deaths than a shard is. */
const mostLeaderDeaths = (maxDeaths: number): number => maxDeaths + 12;

/** The scenarios that a worker leads at once: enough that one study's never keep another's waiting. */
export const mostLeads = (threads: number): number => 16 * (threads + 2);

export class Leader {
  private readonly parts: LeadParts;
  private readonly listener: Redis;

  constructor(parts: WorkerParts) {
    const dispatcher = new Dispatcher(parts);
    const channels = [CHANNELS.shards, CHANNELS.shardsOf(parts.name)];
    this.listener = subscribe(parts.redis, channels, (_, shard) => dispatcher.look(shard), parts.warn);
    this.parts = { ...parts, dispatcher };
  }

  /** A job that ends with no result stored is queued again by the study's coordinator. */
  async lead(job: Job<LeadTicket>): Promise<void> {
    const { redis, draining, log, maxDeaths } = this.parts;
    const [{ study }, [scenario]] = [job.data, job.data.scenario];
    if (job.data.check !== batchId({ study, scenarios: [job.data.scenario] })) return;
    if (job.stalledCounter >= mostLeaderDeaths(maxDeaths)) {
      const reason = `${job.stalledCounter} workers died while leading scenario ${scenario}; give them more memory, and rerun it`;
      return new StudyStore(redis).stop(study, reason);
    }
    const ending = new AbortController();
    const end = (): void => ending.abort();
    draining.addEventListener('abort', end);
    try {
      draining.throwIfAborted();
      await this.carryOut(job, ending);
    } catch (error) {
      if (draining.aborted) return await giveBack(job);
      if (!ending.signal.aborted) log.warn({ study, scenario, error: messageOf(error) }, 'scenario let go');
    } finally {
      draining.removeEventListener('abort', end);
    }
  }

  close(): void {
    this.parts.dispatcher.close();
    this.listener.disconnect();
  }

  private async carryOut({ data: ticket, stalledCounter }: Job<LeadTicket>, ending: AbortController): Promise<void> {
    const { scenarios, sources, room, counts, log, warn } = this.parts;
    const [{ study }, [index, point, place]] = [ticket, ticket.scenario];
    const report = async (tally = { done: 0, planned: 0 }): Promise<Briefing | undefined> =>
      (await Promise.all([scenarios.report(study, index, tally), room.refresh()]))[0];
    const first = await report();
    const shardAt = first && (await sources.of(study));
    if (!shardAt) return;

    log.debug({ study, scenario: index }, 'scenario taken up');
    const executor = new SplitExecutor(ticket, first, this.parts, stalledCounter > 0);
    const keepInTouch = async (): Promise<void> => {
      const briefing = await report(executor.tally);
      // Shards keep the priority that they were queued with, so a new one takes a new start.
      if (briefing?.priority === first.priority) executor.brief(briefing);
      else ending.abort();
    };
    const reports = new Loop(REPORT_EVERY, keepInTouch, warn);
    const priced = await this.price(ticket, shardAt(point, place), executor, ending.signal).finally(() =>
      reports.stop(),
    );
    const record = (): Promise<void> => scenarios.record(study, [priced], executor.usage);
    await Promise.all([counts.send(), persist(record, ending.signal, warn)]);
  }

  private async price(ticket: LeadTicket, whole: Shard, executor: SplitExecutor, signal: AbortSignal): Promise<Priced> {
    const [{ study }, [index]] = [ticket, ticket.scenario];
    try {
      const result = await priceScenario(scenarioOf(whole.request, whole.inputs[0].bytes), executor, signal);
      if (result.error) this.parts.log.warn({ study, scenario: index, error: result.error }, 'scenario failed');
      const json = Buffer.from(JSON.stringify(result));
      return {
        index,
        json,
        isDone: result.status === 'done',
        shards: executor.tally.done,
        failures: executor.failures,
      };
    } catch (error) {
      signal.throwIfAborted();
      return failedScenario(index, `it could not be set up: ${messageOf(error)}`);
    }
  }
}
