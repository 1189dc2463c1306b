import { ENGINE, VERSION } from '#generated/version.js';
import type { Executor } from '../shards/shard.js';
import type { Study } from '../study/study.js';
import { compareMethods } from './compare.js';
import { priceScenario } from './price-scenario.js';
import { RESULT_FORMAT_VERSION, type RunInfo, type ScenarioResult, type StudyResult } from './result.js';

export interface Progress {
  readonly scenarios: { readonly done: number; readonly total: number };
  /** Methods plan as they go, so `planned` grows during a run. */
  readonly shards: { readonly done: number; readonly planned: number };
}

export interface RunOptions {
  /** Scenarios in progress at once. */
  readonly concurrency: number;
  readonly signal?: AbortSignal;
  /** Results by scenario index that an earlier run has already found. */
  readonly finished?: ReadonlyMap<number, ScenarioResult>;
  onScenario?(index: number, result: ScenarioResult): void | Promise<void>;
  onProgress?(progress: Progress): void;
}

/** Puts each scenario's own result together into the study's, comparing methods on the way. */
export function assembleResult(
  { name, labels }: Pick<Study, 'name' | 'labels'>,
  results: readonly ScenarioResult[],
  { seconds, shards }: Pick<RunInfo, 'seconds' | 'shards'>,
): StudyResult {
  const points: ScenarioResult[][] = [];
  results.forEach((result, index) => (points[labels[index].point] ??= []).push(result));
  const run = { version: VERSION, engine: ENGINE, seconds, shards };
  return { formatVersion: RESULT_FORMAT_VERSION, name, scenarios: points.flatMap(compareMethods), run };
}

/** Prices every scenario of a study. It rejects only if `signal` aborts or a callback throws. */
export async function runStudy(study: Study, executor: Executor, options: RunOptions): Promise<StudyResult> {
  const { concurrency, signal = new AbortController().signal, finished, onScenario, onProgress } = options;
  const started = performance.now();
  const scenarios = { done: 0, total: study.labels.length };
  const shards = { done: 0, planned: 0 };
  const report = (): void => onProgress?.({ scenarios: { ...scenarios }, shards: { ...shards } });
  const counting: Executor = {
    async execute(shard, shardSignal) {
      shards.planned++;
      const result = await executor.execute(shard, shardSignal);
      shards.done++;
      report();
      return result;
    },
  };

  const results: ScenarioResult[] = [];
  const remaining = study.labels.keys();
  async function work(): Promise<void> {
    for (const index of remaining) {
      const known = finished?.get(index);
      results[index] = known ?? (await priceScenario(study.scenario(index), counting, signal));
      if (!known) await onScenario?.(index, results[index]);
      scenarios.done++;
      report();
    }
  }
  await Promise.all(Array.from({ length: Math.min(concurrency, scenarios.total) }, work));
  return assembleResult(study, results, { seconds: (performance.now() - started) / 1000, shards: shards.done });
}
