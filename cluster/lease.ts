// What the coordinator that drives a study does to it in Redis.
import { ENGINE } from '#generated/version.js';
import { KEYS } from './keys.js';
import type { Redis } from './redis.js';
import { studyScript } from './study-lua.js';

// Takes a driver, its engine, and the lease's milliseconds. Gives 1 if the study is now that driver's.
const CLAIM = studyScript<number>(`
  if state ~= 'running' or engine ~= ARGV[3] then return 0 end
  if tonumber(field('drivenUntil') or 0) > now() and field('driver') ~= ARGV[2] then return 0 end
  redis.call('HDEL', study, 'secondsLeft')
  redis.call('HSET', study, 'driver', ARGV[2], 'drivenUntil', now() + ARGV[4])
  return 1`);

// The rest take a driver as ARGV[2], and do nothing and give nothing unless the study is still that driver's.
const asDriver = <Reply>(lua: string): ReturnType<typeof studyScript<Reply | null>> =>
  studyScript(`if state ~= 'running' or field('driver') ~= ARGV[2] then return false end\n${lua}`);

// Takes the lease's milliseconds, the cluster's threads, and the seconds left or ''. Lost jobs, batches cut short and
// scenarios handed back all come down to one rule: a scenario with neither job nor result is given back.
const REVIEW = asDriver<[number[], string, ...number[]]>(`
  -- A full Redis stalls the workers that would free it. Shards can be computed again, so they make way.
  local refusal = redis.pcall('SET', '${KEYS.probe}', '', 'XX')
  local isFull = type(refusal) == 'table' and string.find(refusal.err or '', 'OOM')
  if isFull or redis.call('EXISTS', '${KEYS.shortage}') == 1 then releaseAll(true) end
  redis.call('HDEL', study, 'drivenUntil')

  local jobs, givenBack = redis.call('HGETALL', study .. ':jobs'), {}
  local batches, batched, leads, closed, split = 0, 0, 0, 0, 0
  for i = 1, #jobs, 2 do
    local job, indices = jobs[i], jobs[i + 1]
    if redis.call('EXISTS', (isBatch(job) and shardQueue or leadQueue) .. ':' .. job) == 0 then
      redis.call('HDEL', study .. ':jobs', job)
      if isBatch(job) then closed = closed + 1 else redis.call('HDEL', study .. ':live', indices) end
      for index in string.gmatch(indices, '%d+') do
        if redis.call('HEXISTS', study .. ':results', index) == 0 then
          local lead = id .. '-' .. index
          if redis.call('EXISTS', leadQueue .. ':' .. lead) == 1 then
            redis.call('HSET', study .. ':jobs', lead, index)
            leads, split = leads + 1, split + 1
          else table.insert(givenBack, tonumber(index)) end
        end
      end
    elseif isBatch(job) then batches, batched = batches + 1, batched + 1 + select(2, string.gsub(indices, ',', ''))
    else leads = leads + 1 end
  end

  local done, planned = 0, 0
  for _, counts in ipairs(redis.call('HVALS', study .. ':live')) do
    local ownDone, ownPlanned = string.match(counts, '(%d+) (%d+)')
    done, planned = done + ownDone, planned + ownPlanned
  end
  redis.call('HSET', study, 'drivenUntil', now() + ARGV[3], 'threads', ARGV[4], 'secondsLeft', ARGV[5],
    'liveDone', done, 'livePlanned', planned)
  return { givenBack, field('threadSeconds') or '0', tonumber(field('priority') or 0),
    redis.call('HLEN', study .. ':results'), batches, batched, leads, closed, split, done, planned }`);

// Takes the scenarios still to be queued, then jobs with their scenarios.
const OPEN = asDriver<number>(`
  redis.call('HSET', study .. ':jobs', unpack(ARGV, 4))
  redis.call('HSET', study, 'unqueued', ARGV[3])
  return 1`);

const YIELD = asDriver(`
  redis.call('HDEL', study, 'drivenUntil')
  redis.call('HSET', study, 'drivenUntil', now())`);

// A study that still lacks a result goes round again.
const FINISH = asDriver(`if isComplete() then finish() else enter('running') end`);

/** How a study stands. */
export interface Review {
  /** Scenarios whose jobs have gone without a result. */
  readonly givenBack: readonly number[];
  readonly threadSeconds: number;
  readonly priority: number;
  /** Scenarios that have a result. */
  readonly ended: number;
  /** What is out: batches, the scenarios in them, and large scenarios. */
  readonly out: { readonly batches: number; readonly batched: number; readonly leads: number };
  /** Since the last review: the batches that have ended, and the scenarios that they handed back as large. */
  readonly lately: { readonly batches: number; readonly split: number };
  /** Of the large scenarios in progress. */
  readonly shards: { readonly done: number; readonly planned: number };
}

/** One coordinator's right to drive one study. Once it is lost, no call writes anything. */
export class Lease {
  private readonly driver = crypto.randomUUID();

  constructor(
    private readonly redis: Redis,
    readonly study: string,
    private readonly milliseconds: number,
  ) {}

  async claim(): Promise<boolean> {
    return Boolean(await CLAIM(this.redis, this.study, this.driver, ENGINE, this.milliseconds));
  }

  /** Renews the lease and takes stock. Gives nothing if the lease is lost. */
  async review(threads: number, secondsLeft: number | undefined): Promise<Review | undefined> {
    const reply = await REVIEW(this.redis, this.study, this.driver, this.milliseconds, threads, secondsLeft ?? '');
    if (!reply) return undefined;
    const [givenBack, threadSeconds, priority, ended, batches, batched, leads, closed, split, done, planned] = reply;
    return {
      givenBack,
      threadSeconds: Number(threadSeconds),
      priority,
      ended,
      out: { batches, batched, leads },
      lately: { batches: closed, split },
      shards: { done, planned },
    };
  }

  /** Notes batches down, by id, before they are queued. Gives false if the lease is lost. */
  async open(batches: readonly (readonly [string, readonly number[]])[], unqueued: number): Promise<boolean> {
    const notes = batches.flatMap(([job, indices]) => [job, indices.join()]);
    return Boolean(await OPEN(this.redis, this.study, this.driver, unqueued, notes));
  }

  /** Lets another coordinator take over at once. */
  async yield(): Promise<void> {
    await YIELD(this.redis, this.study, this.driver);
  }

  async finish(): Promise<void> {
    await FINISH(this.redis, this.study, this.driver);
  }
}
