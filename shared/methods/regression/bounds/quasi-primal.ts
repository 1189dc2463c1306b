// The lower bound on scrambled Sobol points. Paths of one scramble are not independent, but scrambles are.
import { clamp, sum, tabulate } from '../../../numerics/elementary.js';
import { estimateOf, momentsOf } from '../../../numerics/moments.js';
import { PATHS_PER_TURN, placeOf, SCRAMBLES } from '../../../paths/scramble.js';
import type { Problem } from '../../../problem/problem.js';
import { Walk } from '../../../problem/walk.js';
import { defineShard, type Input } from '../../../shards/shard.js';
import { splitPaths } from '../../../shards/split.js';
import { boundFrom, mergeEarnings, NO_EARNINGS, type LowerBound } from '../../lower-bound.js';
import type { PricingContext } from '../../method.js';
import { policyRuleOf } from '../policy/rule.js';

/** One turn of each scramble. */
export const FEWEST_QUASI_PATHS = SCRAMBLES * PATHS_PER_TURN;

/** Beyond these, the points are hardly more even than random ones, and a batch's increments leave the processor's cache. */
const MOST = { assets: 10, coordinates: 256 };

/** What plans expect the variance to fall by, at the least; the run itself shows what it does. */
const EXPECTED_GAIN = { onOneAsset: 4, least: 1.2, most: 2.5 };

/** Student's t for 95% is about 1.96 (1 + this ÷ scrambles). */
const STUDENT = 1.25;

/** The factor by which Sobol's points are expected to cut a problem's variance; 1 where they are not to be used. */
export function quasiGain({ model: { assets, law }, timeline, substeps, spec }: Problem): number {
  // Steered paths leave noise in every step alike, where the points are no more even than random ones.
  // A bridge draws more than normals.
  if (
    !law ||
    spec.steering ||
    spec.bridgesRidge ||
    assets > MOST.assets ||
    assets * timeline.steps * substeps > MOST.coordinates
  )
    return 1;
  return clamp(EXPECTED_GAIN.onOneAsset / Math.sqrt(assets), EXPECTED_GAIN.least, EXPECTED_GAIN.most);
}

export const quasiPrimalShard = defineShard('regression', 'quasiPrimal', {
  run(paths, context) {
    const rule = policyRuleOf(context, { isQuasiRandom: true });
    const totals = tabulate(SCRAMBLES, () => 0);
    let path = paths.first;
    const earnings = new Walk(rule.observer.simulation, rule).earn(paths, ({ count, mean }) => {
      totals[placeOf(path).scramble] += count * mean;
      path += count;
    });
    return { earnings, totals };
  },
});

export interface QuasiBound extends LowerBound {
  /** What each scramble's paths have earned together. */
  readonly totals: readonly number[];
}

/** Values a policy on at least `paths` paths, of `pathCost` nanoseconds each. Those of an earlier result are not run again. */
export async function quasiBound(
  context: PricingContext,
  policy: Input,
  paths: number,
  pathCost: number,
  earlier?: QuasiBound,
): Promise<QuasiBound> {
  const done = earlier?.value.count ?? 0;
  const each = PATHS_PER_TURN * Math.ceil(paths / SCRAMBLES / PATHS_PER_TURN);
  const turns = (SCRAMBLES * each - done) / PATHS_PER_TURN;
  const ranges = splitPaths({ seed: context.seed, stage: 'primal' }, turns, pathCost * PATHS_PER_TURN);
  const requests = ranges.map((range) => ({
    ...range,
    first: done + range.first * PATHS_PER_TURN,
    count: range.count * PATHS_PER_TURN,
  }));
  const results = [
    ...(earlier ? [{ earnings: earlier, totals: earlier.totals }] : []),
    ...(await context.run(quasiPrimalShard, requests, { policy })),
  ];
  const totals = tabulate(SCRAMBLES, (scramble) => sum(results.map((own) => own.totals[scramble])));
  const stdError = estimateOf(momentsOf(totals.map((total) => total / each))).stdError * (1 + STUDENT / SCRAMBLES);
  const bound = boundFrom(
    context.problem,
    results.map((own) => own.earnings).reduce(mergeEarnings, NO_EARNINGS),
    stdError,
  );
  return { ...bound, totals, diagnostics: { ...bound.diagnostics, scrambles: SCRAMBLES } };
}
