import {
  RESULT_FORMAT_VERSION,
  type RunInfo,
  type ScenarioResult,
  type StudyResult,
} from '../shared/pricing/result.js';
import type { EarlierEngine, StudyStatus } from './status.js';

export interface ClusterResult extends StudyResult {
  /** `earlierEngines` is there only if the study was carried on after an upgrade. */
  readonly run: RunInfo & { readonly earlierEngines?: readonly EarlierEngine[] };
}

/** A stored study's result, in the form of a local run's. */
export function resultOf(status: StudyStatus, scenarios: readonly ScenarioResult[]): ClusterResult {
  const { name, version, engine, seconds, shards, earlierEngines } = status;
  const run = { version, engine, seconds, shards: shards.done, ...(earlierEngines.length > 0 && { earlierEngines }) };
  return { formatVersion: RESULT_FORMAT_VERSION, name, scenarios, run };
}
