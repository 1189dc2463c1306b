// The executor of one large scenario. Its shards go to the whole cluster for as long as Redis has room for them, and
// otherwise to this worker's own threads, so a lack of memory slows a scenario but never stops it.
import { messageOf } from '../../cluster/log.js';
import type { JobState } from '../../cluster/queue.js';
import type { Briefing } from '../../cluster/scenario-store.js';
import { SHARED, type Holder, type Usage } from '../../cluster/shard-store.js';
import type { ShardStatus } from '../../cluster/status.js';
import { jobPriority, windowFor, type LeadTicket } from '../../cluster/tickets.js';
import { PricingError } from '../../shared/errors.js';
import type { Executor, Shard } from '../../shared/shards/shard.js';
import type { WorkerParts } from '../jobs/parts.js';
import type { Dispatcher } from './dispatcher.js';
import { Holdings } from './holdings.js';
import { RecalledError } from './order.js';
import { Window } from './window.js';

export interface LeadParts extends WorkerParts {
  readonly dispatcher: Dispatcher;
}

/** Where a shard is to run. */
interface Place {
  readonly isHere: boolean;
  leave(): void;
}

/** However many scenarios share the cluster, each may have so many shards out. */
const NARROWEST = 2;

export class SplitExecutor implements Executor {
  readonly tally = { done: 0, planned: 0 };
  readonly failures: ShardStatus[] = [];
  /** Of the shards that ran here. The others charge the study themselves. */
  readonly usage: Usage = { cpuSeconds: 0, threadSeconds: 0 };
  private readonly window = new Window();
  private readonly holder: Holder;
  private readonly holdings: Holdings;
  private readonly running = { here: 0, out: 0 };

  constructor(
    private readonly ticket: LeadTicket,
    private briefing: Briefing,
    private readonly parts: LeadParts,
    private readonly isResumed: boolean,
  ) {
    this.holder = { study: ticket.study, name: String(ticket.scenario[0]) };
    this.holdings = new Holdings(parts.shards, this.holder, parts.warn);
  }

  brief(briefing: Briefing): void {
    this.briefing = briefing;
    this.window.fill();
  }

  async execute(shard: Shard, signal: AbortSignal): Promise<Uint8Array> {
    this.tally.planned++;
    this.holdings.need(shard);
    for (;;) {
      const place = await this.window.enter(() => this.findPlace(shard));
      try {
        const result = await (place.isHere ? this.runHere(shard, signal) : this.send(shard, signal));
        this.tally.done++;
        this.holdings.used(shard, result);
        return result;
      } catch (error) {
        if (!(error instanceof RecalledError)) throw error;
      } finally {
        place.leave();
        this.window.fill();
      }
    }
  }

  private findPlace(shard: Shard): Place | undefined {
    const [{ room, runner }, { threads, leads }, { running }] = [this.parts, this.briefing, this];
    if (running.out >= Math.max(NARROWEST, windowFor(threads) / leads)) return undefined;
    const bytes = this.holdings.bytesFor(shard);
    if (room.fits(bytes)) {
      const free = room.reserve(bytes);
      this.holdings.sent(shard);
      running.out++;
      return { isHere: false, leave: () => (free(), running.out--) };
    }
    if (running.here >= runner.threads) return undefined;
    running.here++;
    return { isHere: true, leave: () => running.here-- };
  }

  private send(shard: Shard, signal: AbortSignal): Promise<Uint8Array> {
    const holder = shard.reusable ? { ...this.holder, name: SHARED } : this.holder;
    const priority = jobPriority(this.briefing.priority, this.briefing.threadSeconds);
    const onFailure = (job: JobState): void => this.noteFailure(shard, job);
    const order = { shard, holder, priority, retries: this.ticket, isResumed: this.isResumed, onFailure };
    return this.parts.dispatcher.run(order, signal);
  }

  private async runHere(shard: Shard, signal: AbortSignal): Promise<Uint8Array> {
    const { runner, counts, metrics, name: worker } = this.parts;
    for (let attempts = 1; ; attempts++) {
      try {
        const result = await runner.run(shard, signal, undefined, this.usage);
        counts.add(`shards ${shard.kind} done`);
        metrics.shards.inc({ kind: shard.kind, outcome: 'done' });
        metrics.paths.inc(shard.size.paths);
        metrics.linearPrograms.inc(shard.size.linearPrograms);
        metrics.keptHere.inc();
        return result;
      } catch (error) {
        signal.throwIfAborted();
        if (attempts < this.ticket.attempts && !(error instanceof PricingError)) continue;
        counts.add(`shards ${shard.kind} failed`);
        this.noteFailure(shard, { worker, attempts, error: messageOf(error) });
        throw error;
      }
    }
  }

  private noteFailure({ id, kind, address }: Shard, job: Pick<JobState, 'worker' | 'attempts' | 'error'>): void {
    const [{ worker, attempts, error }, [scenario]] = [job, this.ticket.scenario];
    this.failures.push({ id, scenario, kind, address, state: 'failed', worker, attempts, error });
  }
}
