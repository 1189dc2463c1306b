// Studies in Redis. What is read here needs no validation, so it stays readable under any later engine.
import { ENGINE, VERSION } from '#generated/version.js';
import type { ScenarioResult } from '../shared/pricing/result.js';
import type { Axis, Document } from '../shared/study/sweep.js';
import { FORMAT, KEYS } from './keys.js';
import { replies, script, type Redis } from './redis.js';
import { unsealJson } from './seal.js';
import { hasEnded, STUDY_STATES, type ShardStatus, type StudyState, type StudyStatus } from './status.js';
import * as scripts from './study-scripts.js';

/** Enough to label a study's scenarios. */
export interface Outline {
  readonly axes: readonly Axis[];
  /** Each scenario's method and sweep point. */
  readonly methods: readonly string[];
  readonly points: readonly number[];
}

/** A valid study, ready to store. */
export interface Submission {
  readonly id: string;
  readonly name: string | null;
  readonly total: number;
  /** The study's document and its `Outline`, sealed under its id. */
  readonly source: Uint8Array;
  readonly outline: Uint8Array;
}

export const DAMAGED = 'its stored copy is missing or damaged; submit it again, which keeps its finished scenarios';

export interface StudyRecord extends Omit<StudyStatus, 'workers' | 'notice'> {
  /** Whether a coordinator holds its lease. */
  readonly driven: boolean;
  /** Why it failed as a whole. */
  readonly error?: string;
}

const MENDED_AT_ONCE = 500;

const READ = script<[string[], number, number, number][]>(`
  local records = {}
  for i, id in ipairs(ARGV) do
    local study = '${KEYS.study('')}' .. id
    records[i] = { redis.call('HGETALL', study), redis.call('HLEN', study .. ':results'), redis.call('SCARD', study .. ':failed'), now() }
  end
  return records`);

function recordOf(id: string, [pairs, ended, failed, now]: [string[], number, number, number]): StudyRecord[] {
  const fields: Record<string, string> = {};
  for (let i = 0; i < pairs.length; i += 2) fields[pairs[i]] = pairs[i + 1];
  if (!fields.state) return [];
  const number = (name: string): number => Number(fields[name] ?? 0);
  const record = {
    ...{
      id,
      name: JSON.parse(fields.name),
      state: fields.state as StudyState,
      version: fields.version,
      engine: fields.engine,
    },
    submittedAt: new Date(number('submittedAt')).toISOString(),
    seconds: (number('elapsed') + (fields.state === 'running' ? now - number('since') : 0)) / 1000,
    scenarios: { done: ended - failed, failed, total: number('total') },
    shards: { done: number('shards') + number('liveDone'), planned: number('shards') + number('livePlanned') },
    priority: number('priority'),
    cpuSeconds: number('cpuSeconds'),
    earlierEngines: JSON.parse(fields.earlierEngines ?? '[]'),
  };
  const driven = number('drivenUntil') > now;
  const secondsLeft = driven && fields.secondsLeft ? number('secondsLeft') : null;
  return [{ ...record, secondsLeft, driven, error: fields.error }];
}

export class StudyStore {
  constructor(private readonly redis: Redis) {}

  /** A study that is there already keeps its priority unless one is given. */
  async submit({ id, name, total, source, outline }: Submission, priority?: number): Promise<void> {
    const fields = { name: JSON.stringify(name), total, version: VERSION, engine: ENGINE, format: FORMAT };
    const stored = [Buffer.from(source), Buffer.from(outline)];
    await scripts.SUBMIT(this.redis, id, stored, priority ?? '', Object.entries(fields).flat());
  }

  /** Whatever is left to run is run by this engine. */
  async rerun(id: string): Promise<void> {
    await scripts.RERUN(this.redis, id, ENGINE, VERSION);
  }

  /** Carries a running study of another engine on under this one, unless a coordinator drives it after all. */
  async adopt(id: string): Promise<boolean> {
    return Boolean(await scripts.ADOPT(this.redis, id, ENGINE, VERSION));
  }

  async pause(id: string): Promise<void> {
    await scripts.PAUSE(this.redis, id);
  }

  async resume(id: string): Promise<void> {
    await scripts.RESUME(this.redis, id);
  }

  /** Fails a running study as a whole. Its finished scenarios stay. */
  async stop(id: string, reason: string): Promise<void> {
    await scripts.STOP(this.redis, id, ENGINE, reason);
  }

  async cancel(id: string): Promise<void> {
    await scripts.CANCEL(this.redis, id);
  }

  async delete(id: string): Promise<void> {
    await scripts.DELETE(this.redis, id);
  }

  /** Deletes the studies that ended more than some milliseconds ago, and gives their ids. */
  async expire(age: number): Promise<string[]> {
    const [seconds] = await this.redis.time();
    const expired: string[] = [];
    for (const state of STUDY_STATES.filter(hasEnded)) {
      for (const id of await this.redis.zrangebyscore(KEYS.studiesIn(state), 0, 1000 * Number(seconds) - age)) {
        if (await scripts.DELETE(this.redis, id, age)) expired.push(id);
      }
    }
    return expired;
  }

  /** Leaves out the ids that name no study. */
  async records(ids: string[]): Promise<StudyRecord[]> {
    return (await READ(this.redis, ids)).flatMap((reply, i) => recordOf(ids[i], reply));
  }

  newest(first: number, count: number): Promise<string[]> {
    return this.redis.zrevrange(KEYS.studies, first, first + count - 1);
  }

  inState(state: StudyState): Promise<string[]> {
    return this.redis.zrevrange(KEYS.studiesIn(state), 0, -1);
  }

  async countByState(): Promise<[StudyState, number][]> {
    const counts = await replies<number[]>(
      this.redis.pipeline(STUDY_STATES.map((state) => ['zcard', KEYS.studiesIn(state)])),
    );
    return STUDY_STATES.map((state, i) => [state, counts[i]]);
  }

  /** This and `outline` give nothing if what is stored is damaged. */
  async source(id: string): Promise<Document | undefined> {
    return unsealJson(id, await this.redis.getBuffer(KEYS.part(id, 'source')));
  }

  async outline(id: string): Promise<Outline | undefined> {
    return unsealJson(id, await this.redis.getBuffer(KEYS.part(id, 'outline')));
  }

  /** The indices of the scenarios that have a result. */
  async ended(id: string): Promise<Set<number>> {
    return new Set((await this.redis.hkeys(KEYS.part(id, 'results'))).map(Number));
  }

  /**
   * Scenarios' results, undefined where there is none. Those that are damaged, or are missing from a study that has
   * run to its end, are set to be computed again if the study is this engine's, or `isRerun`.
   */
  async results(
    { id, state, engine }: StudyRecord,
    indices: number[],
    isRerun = false,
  ): Promise<(ScenarioResult | undefined)[]> {
    const stored = await this.redis.hmgetBuffer(KEYS.part(id, 'results'), ...indices.map(String));
    const results = stored.map((value, i) => unsealJson<ScenarioResult>(`${id}/${indices[i]}`, value));
    const isComplete = state === 'done' || state === 'failed';
    const lost = indices.flatMap((index, i) =>
      !results[i] && (stored[i] || isComplete) ? [index, stored[i] ?? ''] : [],
    );
    if (lost.length > 0 && (engine === ENGINE || isRerun)) await scripts.FORGET(this.redis, id, lost);
    return results;
  }

  /** Finds the results that are damaged, so that a rerun computes them again. */
  async mend(record: StudyRecord): Promise<void> {
    for (let first = 0; first < record.scenarios.total; first += MENDED_AT_ONCE) {
      const length = Math.min(MENDED_AT_ONCE, record.scenarios.total - first);
      await this.results(
        record,
        Array.from({ length }, (_, i) => first + i),
        true,
      );
    }
  }

  /** The shards that failed the failed scenarios. */
  async failures(id: string): Promise<ShardStatus[]> {
    const stored = Object.entries(await this.redis.hgetallBuffer(KEYS.part(id, 'failures')));
    return stored.flatMap(([index, value]) => unsealJson<ShardStatus[]>(`${id}/${index}`, value) ?? []);
  }

  /** The jobs that are out, batches and large scenarios, each with its scenarios' indices. */
  async jobs(id: string): Promise<[string, number[]][]> {
    const jobs = Object.entries(await this.redis.hgetall(KEYS.part(id, 'jobs')));
    return jobs.map(([job, indices]) => [job, indices.split(',').map(Number)]);
  }

  holders(id: string): Promise<string[]> {
    return this.redis.smembers(KEYS.part(id, 'holders'));
  }
}
