// Studies in Redis. What is read here needs no validation, so it stays readable under any later engine.
import { ENGINE, VERSION } from '#generated/version.js';
import type { ScenarioResult } from '../shared/pricing/result.js';
import type { Axis, Document } from '../shared/study/sweep.js';
import { KEYS } from './keys.js';
import { replies, script, type Redis } from './redis.js';
import { sealJson, unsealJson } from './seal.js';
import { STUDY_STATES, type ShardStatus, type StudyState, type StudyStatus } from './status.js';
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

export interface StudyRecord extends Omit<StudyStatus, 'workers' | 'notice'> {
  /** Whether a coordinator holds its lease. */
  readonly driven: boolean;
  /** Why it failed as a whole. */
  readonly error?: string;
}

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
  };
  return [{ ...record, driven: number('drivenUntil') > now, error: fields.error }];
}

export class StudyStore {
  constructor(private readonly redis: Redis) {}

  async submit({ id, name, total, source, outline }: Submission): Promise<void> {
    const fields = Object.entries({ name: JSON.stringify(name), total, version: VERSION, engine: ENGINE }).flat();
    await scripts.SUBMIT(this.redis, id, Buffer.from(source), Buffer.from(outline), fields);
  }

  async rerun(id: string): Promise<void> {
    await scripts.RERUN(this.redis, id);
  }

  async cancel(id: string): Promise<void> {
    await scripts.CANCEL(this.redis, id);
  }

  async delete(id: string): Promise<void> {
    await scripts.DELETE(this.redis, id);
  }

  /** Deletes the studies that ended, or were last driven, more than some milliseconds ago, and gives their ids. */
  async expire(age: number): Promise<string[]> {
    const [seconds] = await this.redis.time();
    const expired: string[] = [];
    for (const state of STUDY_STATES) {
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

  /** Oldest first. */
  running(): Promise<string[]> {
    return this.redis.zrangebyscore(KEYS.studiesIn('running'), '-inf', '+inf');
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
   * run to its end, are set to be computed again if this engine can.
   */
  async results({ id, state, engine }: StudyRecord, indices: number[]): Promise<(ScenarioResult | undefined)[]> {
    const stored = await this.redis.hmgetBuffer(KEYS.part(id, 'results'), ...indices.map(String));
    const results = stored.map((value, i) => unsealJson<ScenarioResult>(`${id}/${indices[i]}`, value));
    const isComplete = state === 'done' || state === 'failed';
    const lost = indices.flatMap((index, i) =>
      !results[i] && (stored[i] || isComplete) ? [index, stored[i] ?? ''] : [],
    );
    if (lost.length > 0 && engine === ENGINE) await scripts.FORGET(this.redis, id, lost);
    return results;
  }

  /** The shards that failed the failed scenarios. */
  async failures(id: string): Promise<ShardStatus[]> {
    const stored = Object.entries(await this.redis.hgetallBuffer(KEYS.part(id, 'failures')));
    return stored.flatMap(([index, value]) => unsealJson<ShardStatus[]>(`${id}/${index}`, value) ?? []);
  }

  holders(id: string): Promise<string[]> {
    return this.redis.smembers(KEYS.part(id, 'holders'));
  }
}

/** One coordinator's right to drive one study. Each call gives false, and writes nothing, once it is lost. */
export class Lease {
  private readonly driver = crypto.randomUUID();

  constructor(
    private readonly redis: Redis,
    readonly study: string,
    private readonly milliseconds: number,
  ) {}

  async claim(): Promise<boolean> {
    return Boolean(await scripts.CLAIM(this.redis, this.study, this.driver, ENGINE, this.milliseconds));
  }

  /** Takes the shards of the scenarios in progress. */
  async renew({ done, planned }: StudyStatus['shards']): Promise<boolean> {
    return Boolean(await scripts.RENEW(this.redis, this.study, this.driver, this.milliseconds, done, planned));
  }

  /** Lets another coordinator take over at once. */
  async yield(): Promise<boolean> {
    return Boolean(await scripts.RENEW(this.redis, this.study, this.driver, 0, 0, 0));
  }

  async record(index: number, result: ScenarioResult, shards: number, failures: ShardStatus[]): Promise<boolean> {
    const sealed = (data: unknown): Buffer => sealJson(`${this.study}/${index}`, data);
    const args = [index, sealed(result), result.status, shards, ...(failures.length > 0 ? [sealed(failures)] : [])];
    return Boolean(await scripts.RECORD(this.redis, this.study, this.driver, args));
  }

  async finish(error?: string): Promise<boolean> {
    return Boolean(await scripts.FINISH(this.redis, this.study, this.driver, error ? [error] : []));
  }
}
