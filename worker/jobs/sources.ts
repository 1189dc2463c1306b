import { LRUCache } from 'lru-cache';
import { DAMAGED, type StudyStore } from '../../cluster/study-store.js';
import { scenarioShards, type ScenarioShards } from '../../shared/pricing/scenario-shard.js';

/** The studies that this worker has lately worked for. An id is a hash of its study, so none goes stale. */
export class Sources {
  private readonly cache = new LRUCache<string, ScenarioShards>({
    max: 64,
    ttl: 60_000,
    ttlAutopurge: true,
    updateAgeOnGet: true,
    ignoreFetchAbort: true,
    fetchMethod: (study) => this.read(study),
  });

  constructor(private readonly store: StudyStore) {}

  /** A study whose stored copy is damaged is stopped, and gives nothing. */
  of(study: string): Promise<ScenarioShards | undefined> {
    return this.cache.fetch(study);
  }

  private async read(study: string): Promise<ScenarioShards | undefined> {
    const source = await this.store.source(study);
    if (!source) await this.store.stop(study, DAMAGED);
    return source && scenarioShards(source);
  }
}
