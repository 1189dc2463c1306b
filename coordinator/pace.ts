import type { Review } from '../cluster/lease.js';

/** The seconds that a pace is measured over. More is steadier, and slower to notice that workers came or went. */
const MEMORY_SECONDS = 30;

interface Sample {
  readonly at: number;
  /** Scenarios that have ended, and the shards done in those in progress. */
  readonly ended: number;
  readonly shards: number;
}

/** The seconds that `left` more take, at the pace of some count between the earliest fit sample and the last. */
function extrapolate(samples: readonly Sample[], count: 'ended' | 'shards', left: number): number | undefined {
  const [first, last] = [samples[0], samples[samples.length - 1]];
  return last[count] > first[count] ? (left * (last.at - first.at)) / (last[count] - first[count]) : undefined;
}

/** Expects a study to go on as it lately has, which allows for the studies that it shares the cluster with. */
export class Pace {
  secondsLeft?: number;
  private samples: Sample[] = [];

  constructor(private readonly total: number) {}

  /** `at` is in seconds. Time without workers says nothing of the pace. */
  observe({ ended, shards, out }: Review, threads: number, at: number): void {
    if (threads === 0) this.samples = [];
    const { samples } = this;
    samples.push({ at, ended, shards: shards.done });
    // The last scenarios to end are remembered, however long ago that was.
    while (samples.length > 2 && at - samples[1].at > MEMORY_SECONDS && samples[1].ended < ended) samples.shift();
    const left = this.total - ended;
    // Before any scenario has ended, all that is known is the shards planned so far.
    const byShards = out.leads >= left ? extrapolate(samples, 'shards', shards.planned - shards.done) : undefined;
    this.secondsLeft = extrapolate(samples, 'ended', left) ?? byShards;
  }
}
