import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf, warner, type Logger } from '../cluster/log.js';
import type { JobState } from '../cluster/queue.js';
import { SHARED } from '../cluster/shard-store.js';
import type { ShardStatus } from '../cluster/status.js';
import type { Lease, StudyStore } from '../cluster/study-store.js';
import { Bell, persist } from '../cluster/timing.js';
import { priceScenario } from '../shared/pricing/price-scenario.js';
import type { Executor } from '../shared/shards/shard.js';
import type { Scenario } from '../shared/study/study.js';
import type { Dispatcher } from './dispatcher.js';
import type { CoordinatorMetrics } from './metrics.js';
import { scenariosOf } from './scenarios.js';
import { Window } from './window.js';

export interface RunParts {
  readonly store: StudyStore;
  readonly dispatcher: Dispatcher;
  readonly metrics: CoordinatorMetrics;
  readonly log: Logger;
  /** How many shards one study may have in the queue or running. */
  windowSize(): number;
}

/** One scenario's shards. */
export interface Tally {
  done: number;
  planned: number;
  readonly failures: ShardStatus[];
}

export const DAMAGED = 'its stored copy is missing or damaged; submit it again, which keeps its finished scenarios';

/** The study that has had the fewest shards goes first, so a small one overtakes. Large ones take equal turns. */
function priorityAfter(shards: number): number {
  return Math.min(1 + Math.floor(Math.log2(1 + shards / 8)), 7);
}

/**
 * Drives one study for as long as its lease is held. It starts from the top: scenarios with a result are passed
 * over, and shards with a result answer at once.
 */
export class StudyRun {
  private readonly ending = new AbortController();
  private readonly room = new Bell();
  private readonly window: Window;
  private readonly inProgress = new Map<Tally, Promise<void>>();
  private readonly log: Logger;
  private readonly warn: (error: unknown) => void;
  private dispatched = 0;

  constructor(
    readonly lease: Lease,
    private readonly parts: RunParts,
  ) {
    this.window = new Window(parts.windowSize, () => this.room.ring());
    this.log = parts.log.child({ study: lease.study });
    this.warn = warner(this.log, 'Redis refused a write; trying again');
  }

  /** Ends when the study does or the run is stopped. It never rejects. */
  async drive(): Promise<void> {
    this.log.info('study taken up');
    try {
      const error = await this.priceAll();
      if (await this.keepTrying(() => this.lease.finish(error))) this.log.info({ error }, 'study ended');
    } catch {
      this.log.info('study let go');
    }
    this.stop();
  }

  /** Renews the lease and publishes progress; stops if the study was cancelled, deleted or taken over. */
  async renew(): Promise<void> {
    const shards = { done: 0, planned: 0 };
    for (const { done, planned } of this.inProgress.keys()) {
      shards.done += done;
      shards.planned += planned;
    }
    if (await this.lease.renew(shards)) this.window.fill();
    else this.stop();
  }

  stop(): void {
    this.ending.abort();
    this.room.ring();
  }

  /** The cluster's executor, for one scenario. */
  executor(scenario: number, tally: Tally): Executor {
    return {
      execute: async (shard, signal) => {
        const { id, kind, address, reusable } = shard;
        const holder = { study: this.lease.study, name: reusable ? SHARED : String(scenario) };
        const onFailure = ({ worker, attempts, error }: JobState): void => {
          tally.failures.push({ id, scenario, kind, address, state: 'failed', worker, attempts, error });
          this.log.warn({ scenario, shard: id, kind, worker, attempts, error }, 'shard failed');
        };
        tally.planned++;
        const result = await this.window.admit(() =>
          this.parts.dispatcher.run({ shard, holder, priority: priorityAfter(this.dispatched++), onFailure }, signal),
        );
        tally.done++;
        return result;
      },
    };
  }

  /** Gives the reason if the study as a whole cannot be priced. */
  private async priceAll(): Promise<string | undefined> {
    const [{ store }, { study }] = [this.parts, this.lease];
    const [source, outline, ended] = await this.keepTrying(() =>
      Promise.all([store.source(study), store.outline(study), store.ended(study)]),
    );
    if (!source || !outline) return DAMAGED;
    const scenarioAt = scenariosOf(source, outline);
    for (const index of outline.points.keys()) {
      if (ended.has(index)) continue;
      await this.waitForRoom();
      const tally: Tally = { done: 0, planned: 0, failures: [] };
      try {
        this.inProgress.set(tally, this.price(index, scenarioAt(index), tally));
      } catch (error) {
        return `scenario ${index} could not be set up: ${messageOf(error)}`;
      }
      // Lets it ask for its first shards before the window is judged again.
      await nextTurn();
    }
    await Promise.all(this.inProgress.values());
    return undefined;
  }

  /** Another scenario starts only when those in progress cannot fill the window, which bounds what they hold. */
  private async waitForRoom(): Promise<void> {
    for (;;) {
      this.ending.signal.throwIfAborted();
      if (this.window.hasRoom && this.inProgress.size < this.parts.windowSize()) return;
      await this.room.wait(250);
    }
  }

  private async price(index: number, scenario: Scenario, tally: Tally): Promise<void> {
    try {
      const result = await priceScenario(scenario, this.executor(index, tally), this.ending.signal);
      const shards = tally.done;
      tally.done = tally.planned = 0;
      if (!(await this.keepTrying(() => this.lease.record(index, result, shards, tally.failures)))) return this.stop();
      this.parts.metrics.scenarios.inc({ outcome: result.status });
      if (result.error) this.log.warn({ scenario: index, error: result.error }, 'scenario failed');
    } catch {
      // Only stopping ends up here, and the next driver prices the scenario again.
    } finally {
      this.inProgress.delete(tally);
      this.room.ring();
    }
  }

  private keepTrying<T>(work: () => Promise<T>): Promise<T> {
    return persist(work, this.ending.signal, this.warn);
  }
}
