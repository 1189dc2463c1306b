// Every name that snellgrid uses in Redis. docs/cluster-design.md says what each holds.
import type { StudyState } from './status.js';

/** Holds the version of all stored formats. */
export const PREFIX = 'snellgrid:v1';

export type StudyPart = 'source' | 'outline' | 'results' | 'failed' | 'failures' | 'holders';

export const KEYS = {
  studies: `${PREFIX}:studies`,
  studiesIn: (state: StudyState | '') => `${PREFIX}:studies:${state}`,
  study: (id: string) => `${PREFIX}:study:${id}`,
  part: (id: string, part: StudyPart) => `${PREFIX}:study:${id}:${part}`,
  held: (id: string, holder: string) => `${PREFIX}:study:${id}:held:${holder}`,
  /** A shard's request is stored as an input, since its hash is the shard's id. */
  input: (hash: string) => `${PREFIX}:input:${hash}`,
  result: (shardId: string) => `${PREFIX}:result:${shardId}`,
  workers: `${PREFIX}:workers`,
  backlog: `${PREFIX}:backlog`,
} as const;

/** Messages on these only save waiting; whatever they tell is also found by looking. */
export const CHANNELS = {
  /** The id of a shard that has ended. */
  shards: `${PREFIX}:shard-ended`,
  /** The id of a study whose state has changed. */
  studies: `${PREFIX}:study-changed`,
} as const;
