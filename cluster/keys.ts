// Every name that snellgrid uses in Redis. docs/cluster-design.md says what each holds.
import type { StudyState } from './status.js';

/** Holds the version of the keys' layout. */
export const PREFIX = 'snellgrid:v1';

/** The version of what studies and jobs hold within that layout. One that names none has format 1. */
export const FORMAT = 2;

export const STUDY_PARTS = [
  ...['source', 'outline', 'results', 'failed', 'failures', 'holders'],
  ...['jobs', 'live', 'suspects', 'cleared'],
] as const;

export const KEYS = {
  studies: `${PREFIX}:studies`,
  studiesIn: (state: StudyState | '') => `${PREFIX}:studies:${state}`,
  study: (id: string) => `${PREFIX}:study:${id}`,
  part: (id: string, part: (typeof STUDY_PARTS)[number]) => `${PREFIX}:study:${id}:${part}`,
  held: (id: string, holder: string) => `${PREFIX}:study:${id}:held:${holder}`,
  /** A shard's request is stored as an input, since its hash is the shard's id. */
  input: (hash: string) => `${PREFIX}:input:${hash}`,
  result: (shardId: string) => `${PREFIX}:result:${shardId}`,
  /** BullMQ's keys start with these: for what takes a thread, and for the large scenarios that workers lead. */
  shardQueue: (engine: string) => `${PREFIX}:shards-${engine}`,
  leadQueue: (engine: string) => `${PREFIX}:leads-${engine}`,
  workers: `${PREFIX}:workers`,
  backlog: `${PREFIX}:backlog`,
  counts: `${PREFIX}:counts`,
  /** Stored for a moment after Redis has refused a value for its size. */
  shortage: `${PREFIX}:shortage`,
  /** Never stored: writing to it only shows whether Redis would take a write. */
  probe: `${PREFIX}:probe`,
} as const;

/** Messages on these only save waiting; whatever they tell is also found by looking. */
export const CHANNELS = {
  /** The id of a shard that has ended, and that any scenario may be waiting for. */
  shards: `${PREFIX}:shard-ended`,
  /** The same, for the one worker that asked for the shard. */
  shardsOf: (worker: string) => `${PREFIX}:shard-ended:${worker}`,
  /** The id of a study whose state has changed. */
  studies: `${PREFIX}:study-changed`,
  /** The id of a study that has scenarios left while the queue is empty. */
  hungry: `${PREFIX}:queue-empty`,
} as const;
