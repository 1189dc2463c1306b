import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import * as field from '../fields/fields.js';
import { SAME_DATE } from '../fields/schedule.js';
import type { Row } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { arena, kernels } from '../kernels/paths.js';
import { countAssets, proportionalFields } from '../market/fields.js';
import { forwardsAt } from '../market/forwards.js';
import { marketOf, ownCarry, resolveCarry, type Market } from '../market/market.js';
import { fitSurface, keyOf, type FittedSurface } from '../market/surface/fit.js';
import { surfaceField, type Smile } from '../market/surface/smiles.js';
import { Surface } from '../market/surface/surface.js';
import { verdictOn } from '../market/surface/verdict.js';
import { log, square, tabulate } from '../numerics/elementary.js';
import { CELLS, tableOf } from './local-volatility-table.js';
import type { ModelDefinition, ModelPaths, PathSetup } from './model.js';
import { discountSchedule, growthSchedules } from './schedules.js';

const schema = z.strictObject({
  type: z.literal('local-volatility'),
  ...proportionalFields,
  surface: field.perAsset(surfaceField).describe('Implied volatilities by time and strike.'),
  volatilityShift: field.perAsset(z.number().min(-1).max(1)).optional().describe('Added to every quote of a surface.'),
});

/** Pricing adds the fits, and the contract's last date to judge them by. No study can write either. */
type Spec = z.output<typeof schema> & {
  readonly fittedSurfaces?: readonly FittedSurface[];
  readonly fittedUntil?: number;
};

/** Fits that a problem did not bring with it, as when it is simulated without being priced. */
const ownFits = new LRUCache<string, FittedSurface>({ max: 64 });

/** The surfaces' quotes stay as they are written when the market moves, so a moved market has fits of its own. */
export function surfacesIn(market: Market, surfaces: readonly Surface[]): Surface[] {
  return surfaces.map((surface, i) => surface.moved(ownCarry(market, i), market.volatilityShifts[i]));
}

function fitOf({ quotes }: Surface, { fittedSurfaces = [] }: Spec): FittedSurface {
  const key = keyOf(quotes);
  const fitted = fittedSurfaces.find((fit) => fit.key === key) ?? ownFits.get(key) ?? fitSurface(quotes);
  ownFits.set(key, fitted);
  return fitted;
}

/** Where dividends after the last expiry take all of a forward, prices are measured against this share of the spot. */
const LEAST_FORWARD = 0.01;

function simulate(setup: PathSetup, fits: readonly FittedSurface[]): ModelPaths {
  const { block, random, timeline, market } = setup;
  const { times, steps } = timeline;
  const assets = fits.length;
  // The last expiry's local volatility holds beyond it.
  const tables = fits.map(({ smiles }) =>
    times.map((time, at) => {
      const middle = (time + times[Math.min(at + 1, steps)]) / 2;
      return tableOf(smiles.find(({ expiry }) => middle < expiry) ?? smiles[smiles.length - 1]);
    }),
  );
  const addresses = new Map([...new Set(tables.flat())].map((table) => [table, arena.store(table.entries)]));
  const forwards = market.spots.map((spot, i) =>
    forwardsAt(ownCarry(market, i), times).map((forward) => Math.max(forward, LEAST_FORWARD * spot)),
  );
  const stateOf = (entry: number): Row[] =>
    block.states(
      assets,
      tables.map(([{ entries, origin }]) => entries[4 * origin + entry]),
    );
  const prices = block.states(assets, market.spots);
  const [volatilities, skews, bends] = [stateOf(0), stateOf(2), stateOf(3)];
  const [moves, shocks] = tabulate(2, () => block.scratches(assets));
  const growths = growthSchedules(setup);

  const step = new Program(block).call(() => random.normals(shocks));
  market.correlation.mix(step, shocks);
  step.call((at) => {
    for (let i = 0; i < assets; i++) {
      kernels.localVolatilityStep(
        prices[i].address,
        moves[i].address,
        shocks[i].address,
        volatilities[i].address,
        skews[i].address,
        bends[i].address,
        block.count,
        growths[i](at),
        timeline.dt(at),
      );
    }
  });
  function lookAhead(at: number): void {
    for (let i = 0; i < assets; i++) {
      const table = tables[i][at + 1];
      kernels.readLocalVolatility(
        prices[i].address,
        volatilities[i].address,
        skews[i].address,
        bends[i].address,
        block.count,
        addresses.get(table) as number,
        CELLS,
        1 / forwards[i][at + 1],
        table.perCell,
        table.origin,
      );
    }
  }
  return { prices, moves, shocks, volatilities, discount: discountSchedule(setup), step, lookAhead };
}

/** Volatility may change by this share of itself over a step's standard deviation. More leaves more for substeps to mend. */
const CHANGE_A_STEP = 0.3;

/** However steep a smile is, its period is cut no finer than this many steps to its expiry. */
const MOST_STEPS_AN_EXPIRY = 16;

/** Smiles are judged by their quotes within this many standard deviations, where most paths are. */
const BULK = 2;

/** Local volatility is about twice as steep as implied (Derman, Kani and Zou, 1996). */
function advisedStepOf({ expiry, quotes }: Smile): number {
  const near = quotes.filter(({ distance }) => distance <= BULK);
  const slopes = near
    .slice(1)
    .map(({ strike, volatility }, i) => (volatility - near[i].volatility) / log(strike / near[i].strike));
  const steepest = 2 * Math.max(0, ...slopes.map(Math.abs));
  return Math.max(square(CHANGE_A_STEP / steepest), expiry / MOST_STEPS_AN_EXPIRY);
}

/** The smile whose period follows a time. */
function smileAfter({ smiles }: Surface, time: number): Smile {
  return smiles.find(({ expiry }) => time + SAME_DATE < expiry) ?? smiles[smiles.length - 1];
}

/** The highest volatility quoted within the bulk of the paths, since a smile's tails are its wings'. */
function tailVolatility(surface: Surface, maturity: number): number {
  const { quotes } = smileAfter(surface, maturity - 2 * SAME_DATE);
  const bulk = quotes.filter(({ distance }) => distance <= BULK);
  return Math.max(...(bulk.length > 0 ? bulk : quotes).map(({ volatility }) => volatility));
}

/** dS / S = (rate − dividend) dt + σ(S, t) dW, with Dupire's (1994) σ for each asset's implied surface. */
export const localVolatility: ModelDefinition<typeof schema> = {
  schema,
  resolve(spec: Spec) {
    const assets = countAssets(spec);
    const carry = resolveCarry(assets, spec);
    const shifts = field.forEachAsset(spec.volatilityShift ?? 0, assets);
    const surfaces = field.forEachAsset(spec.surface, assets).map((own, i) => {
      const path = Array.isArray(spec.surface) ? ['model', 'surface', i] : ['model', 'surface'];
      return new Surface(own, path, ownCarry(carry, i), shifts[i]);
    });
    for (const surface of surfaces) surface.refuseGrossArbitrage();
    const verdict =
      spec.fittedUntil === undefined
        ? undefined
        : verdictOn(
            surfaces,
            surfaces.map((surface) => fitOf(surface, spec)),
            spec.fittedUntil,
          );
    const fits = new WeakMap<Market, FittedSurface[]>();
    return {
      assets,
      market: marketOf({ ...carry, volatilityQuotes: surfaces.map((surface) => surface.volatilityQuote) }),
      surfaces,
      proportional: true,
      hasRandomVolatility: true,
      advisedStep: (maturity) => Math.min(maturity / 8, 1 / 12),
      advisedStepFrom: (time) => Math.min(...surfaces.map((surface) => advisedStepOf(smileAfter(surface, time)))),
      knots: surfaces.flatMap(({ smiles }) => smiles.slice(0, -1).map(({ expiry }) => expiry)),
      // The scheme's order shows only once steps are short beside the smile's bends, and a quanto's drift lacks it.
      weakOrder: 1,
      tailVolatilities: (maturity) => surfaces.map((surface) => tailVolatility(surface, maturity)),
      warnings: [...new Set([...surfaces.flatMap((surface) => surface.warnings), ...(verdict?.warnings ?? [])])],
      diagnostics: verdict?.diagnostics,
      cost: 2,
      simulate(setup) {
        const { market } = setup;
        const fitted = fits.get(market) ?? surfacesIn(market, surfaces).map((surface) => fitOf(surface, spec));
        fits.set(market, fitted);
        return simulate(setup, fitted);
      },
    };
  },
};
