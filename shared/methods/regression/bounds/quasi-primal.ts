// The lower bound on scrambled Sobol points. Paths of one scramble are not independent, but scrambles are.
import { clamp } from '../../../numerics/elementary.js';
import { estimateOf, mergeMoments, momentsOf, NO_MOMENTS, type Moments } from '../../../numerics/moments.js';
import { PATHS_PER_SCRAMBLE } from '../../../paths/quasi-random.js';
import type { Problem } from '../../../problem/problem.js';
import { Walk } from '../../../problem/walk.js';
import { defineShard, type Input } from '../../../shards/shard.js';
import { splitPaths } from '../../../shards/split.js';
import { boundFrom, mergeEarnings, NO_EARNINGS, type LowerBound } from '../../lower-bound.js';
import type { PricingContext } from '../../method.js';
import { policyRuleOf } from '../policy/rule.js';

/** Fewer than 64 scrambles would not show their own variance. */
export const FEWEST_QUASI_PATHS = 64 * PATHS_PER_SCRAMBLE;

/** Beyond these, the points are hardly more even than random ones, and a batch's increments leave the processor's cache. */
const MOST = { assets: 10, coordinates: 256 };

/** What plans expect the variance to fall by, at the least; the run itself shows what it does. */
const EXPECTED_GAIN = { onOneAsset: 4, least: 1.2, most: 2.5 };

/** Student's t for 95% is about 1.96 (1 + this ÷ scrambles). */
const STUDENT = 1.25;

/** The factor by which Sobol's points are expected to cut a problem's variance; 1 where they are not to be used. */
export function quasiGain({ model: { assets, law }, timeline, substeps }: Problem): number {
  if (!law || assets > MOST.assets || assets * timeline.steps * substeps > MOST.coordinates) return 1;
  return clamp(EXPECTED_GAIN.onOneAsset / Math.sqrt(assets), EXPECTED_GAIN.least, EXPECTED_GAIN.most);
}

export const quasiPrimalShard = defineShard('regression', 'quasiPrimal', {
  run(paths, context) {
    const rule = policyRuleOf(context, { isQuasiRandom: true });
    const means: number[] = [];
    let scramble = NO_MOMENTS;
    const earnings = new Walk(rule.observer.simulation, rule).earn(paths, (batch) => {
      scramble = mergeMoments(scramble, batch);
      if (scramble.count < PATHS_PER_SCRAMBLE) return;
      means.push(scramble.mean);
      scramble = NO_MOMENTS;
    });
    return { earnings, scrambles: momentsOf(means) };
  },
});

export interface QuasiBound extends LowerBound {
  readonly scrambles: Moments;
}

/** Values a policy on at least `paths` paths, of `pathCost` nanoseconds each. Those of an earlier result are not run again. */
export async function quasiBound(
  context: PricingContext,
  policy: Input,
  paths: number,
  pathCost: number,
  earlier?: QuasiBound,
): Promise<QuasiBound> {
  const done = earlier?.scrambles.count ?? 0;
  const further = Math.ceil(paths / PATHS_PER_SCRAMBLE) - done;
  const ranges = splitPaths({ seed: context.seed, stage: 'primal' }, further, pathCost * PATHS_PER_SCRAMBLE);
  const requests = ranges.map((range) => ({
    ...range,
    first: (done + range.first) * PATHS_PER_SCRAMBLE,
    count: range.count * PATHS_PER_SCRAMBLE,
  }));
  const results = [
    ...(earlier ? [{ earnings: earlier, scrambles: earlier.scrambles }] : []),
    ...(await context.run(quasiPrimalShard, requests, { policy })),
  ];
  const scrambles = results.map((own) => own.scrambles).reduce(mergeMoments);
  const stdError = estimateOf(scrambles).stdError * (1 + STUDENT / scrambles.count);
  const bound = boundFrom(
    context.problem,
    results.map((own) => own.earnings).reduce(mergeEarnings, NO_EARNINGS),
    stdError,
  );
  return { ...bound, scrambles, diagnostics: { ...bound.diagnostics, scrambles: scrambles.count } };
}
