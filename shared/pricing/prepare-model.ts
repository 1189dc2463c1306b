// Fits what a model needs before it can be simulated, in shards that every scenario with the same quotes shares.
import { fieldName } from '../errors.js';
import { SAME_DATE } from '../fields/schedule.js';
import { fitSurface, keyOf, type FittedSurface } from '../market/surface/fit.js';
import type { Surface } from '../market/surface/surface.js';
import type { PricingContext } from '../methods/method.js';
import { rounded } from '../numerics/elementary.js';
import { resolveProblem, type Problem } from '../problem/problem.js';
import { defineShard, type ShardKind } from '../shards/shard.js';

const surfaceShard = defineShard('common', 'localVolatility', { reusable: true, run: fitSurface });

export const MODEL_SHARDS: readonly ShardKind[] = [surfaceShard];

/** In volatility points: about half the spread of a liquid option. */
const MOST_REPRICING_ERROR = 0.25;

/** A contract may outlast the last expiry by this share of it without a warning, as settlement and rounding make it. */
const OVERHANG = 0.05;

function fitWarnings(surface: Surface, points: number, quote: string, maturity: number): string[] {
  const name = fieldName(surface.path);
  const { expiry } = surface.smiles[surface.smiles.length - 1];
  const misses = `The local volatility misses ${name} by ${points.toFixed(2)} volatility points (${quote}), which the interval does not include; check the quotes there, and the dividends and the rate that they were implied with.`;
  const ends = `${name} ends at ${rounded(expiry)} years, before the contract; its last local volatility is held beyond, which no quote supports.`;
  return [...(points <= MOST_REPRICING_ERROR ? [] : [misses]), ...(maturity > (1 + OVERHANG) * expiry ? [ends] : [])];
}

/** The problem with its model ready to simulate. The markets that Greeks move it to are fitted in their own shards. */
export async function prepareModel(context: PricingContext): Promise<Problem> {
  const { problem } = context;
  const { surfaces } = problem.model;
  if (!surfaces) return problem;
  const all = surfaces.map(({ quotes }) => quotes);
  const keys = all.map(keyOf);
  const distinct = new Map(all.map((quotes, i) => [keys[i], quotes]));
  const fittedSurfaces: FittedSurface[] = await context.run(surfaceShard, [...distinct.values()]);

  const { maturity } = problem.timeline;
  const misfits = surfaces.map((surface, i) =>
    surface.worstMisfit(fittedSurfaces.find(({ key }) => key === keys[i]) as FittedSurface, maturity - SAME_DATE),
  );
  const errors = misfits.map(({ error }) => 100 * error);
  const model = { ...problem.spec.model, fittedSurfaces };
  const prepared = resolveProblem({ ...problem.spec, model });
  const warnings = surfaces.flatMap((surface, i) => fitWarnings(surface, errors[i], misfits[i].quote, maturity));
  return {
    ...prepared,
    model: {
      ...prepared.model,
      warnings: [...(prepared.model.warnings ?? []), ...warnings],
      diagnostics: { localVolatility: { worstRepricingError: Math.max(...errors), repricingErrors: errors } },
    },
  };
}
