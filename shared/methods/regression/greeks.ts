// Greeks by differences on common random numbers, with each path exercised on the date that the unmoved market chose.
// At an optimal policy, moving that date changes the value only at second order.
import type { ContractPaths } from '../../contracts/contract.js';
import { Program } from '../../formulas/program.js';
import { kernels } from '../../kernels/paths.js';
import type { Market } from '../../models/model.js';
import { clamp, tabulate } from '../../numerics/elementary.js';
import { estimateOf, mergeMoments, momentsOf, NO_MOMENTS } from '../../numerics/moments.js';
import { defineShard, type Input } from '../../shards/shard.js';
import { SECOND, splitPaths } from '../../shards/split.js';
import type { Row } from '../../simulation/block.js';
import type { PathRange } from '../../simulation/random.js';
import { Simulation } from '../../simulation/simulation.js';
import type { Problem } from '../../study/problem.js';
import type { Greeks } from '../../study/result.js';
import type { PricingContext } from '../method.js';
import { bumpsOf } from './bumps.js';
import { policyRuleOf } from './policy.js';

/** A contract's reward under one moved parameter. */
interface Variant {
  /** Brings `reward` up to date. It is called at every step. */
  update(step: number): void;
  readonly reward: Row;
}

const observedRows = ({ model }: Simulation): Row[] => [...model.prices, ...(model.meanPrices ?? [])];

/**
 * An asset's path depends on no other asset's spot or volatility. So one shadow simulation moves them all at once,
 * and each asset's variant takes only its own row from it.
 */
class Shadows {
  private readonly simulations: Simulation[] = [];
  /** The base's prices, and then its mean prices if it has them, where one asset's rows are swapped for a shadow's. */
  private readonly mixed: Row[];
  private shared?: ContractPaths;

  constructor(private readonly base: Simulation) {
    this.mixed = base.block.scratches(observedRows(base).length);
  }

  add(market: Market): Simulation {
    const shadow = new Simulation(this.base.problem, { market });
    this.simulations.push(shadow);
    return shadow;
  }

  variant(shadow: Simulation, asset: number): Variant {
    const { block, model, problem } = this.base;
    const {
      timeline,
      model: { assets },
    } = problem;
    const [prices, meanPrices] = [this.mixed.slice(0, assets), model.meanPrices && this.mixed.slice(assets)];
    const attach = (): ContractPaths =>
      problem.contract.attach({ block, timeline, prices, meanPrices, discount: model.discount });
    const { update, reward } = problem.contract.pathDependent ? attach() : (this.shared ??= attach());
    const [moved, unmoved] = [shadow, this.base].map(observedRows);
    const useRows = (from: readonly Row[]): void => {
      for (let i = asset; i < from.length; i += assets)
        kernels.copyRow(from[i].address, this.mixed[i].address, block.count);
    };
    return {
      reward,
      update(step) {
        useRows(moved);
        update.run(step);
        useRows(unmoved);
      },
    };
  }

  /** Takes every simulation, the base too, to `step`. */
  reach(step: number, batch: PathRange): void {
    const { block } = this.base;
    for (const simulation of [this.base, ...this.simulations]) {
      if (step === 0) simulation.start(batch);
      else simulation.advance(step - 1);
    }
    observedRows(this.base).forEach((row, i) => kernels.copyRow(row.address, this.mixed[i].address, block.count));
  }
}

export const greeksShard = defineShard('regression', 'greeks', {
  run({ paths, exerciseToday }, context) {
    const { problem } = context;
    const { steps, canExercise } = problem.timeline;
    const rule = exerciseToday ? undefined : policyRuleOf(context);
    const base = rule?.observer.simulation ?? new Simulation(problem);
    const { block } = base;
    const shadows = new Shadows(base);
    const pairs = bumpsOf(problem).flatMap(({ markets, sizes, perAsset }) => {
      const sides = markets.map((market) => shadows.add(market));
      const whole = ({ contract }: Simulation): Variant => ({ reward: contract.reward, update: () => undefined });
      return sizes.map((size, asset) => ({
        size,
        sides: sides.map((side) => (perAsset ? shadows.variant(side, asset) : whole(side))),
      }));
    });

    const last = exerciseToday ? 0 : steps;
    const held = block.state(1);
    const choice = new Program(block, {
      held,
      reward: base.contract.reward,
      stops: rule?.stops ?? 0,
      isLast: (step) => Number(step === last),
    });
    const paid = choice.keep('held * if(isLast, 1, (reward > 0) * stops)');
    choice.bind({ paid }).set(held, 'held - paid');
    const kept = block.scratch();
    const differences = pairs.map(({ size, sides: [up, down] }) => {
      const total = block.state(0);
      const add = new Program(block, { total, paid, size, up: kept, down: down.reward });
      add.set(total, 'total + paid * (up - down) / size');
      return { up, down, total, add };
    });

    let derivatives = pairs.map(() => NO_MOMENTS);
    for (const batch of base.batches(paths)) {
      for (let step = 0; step <= last; step++) {
        shadows.reach(step, batch);
        if (step < last) rule?.decide(step);
        const pays = step === last || (step > 0 && canExercise[step]);
        if (pays) choice.run(step);
        for (const { up, down, add } of pays || problem.contract.pathDependent ? differences : []) {
          up.update(step);
          kernels.copyRow(up.reward.address, kept.address, block.count);
          down.update(step);
          if (pays) add.run(step);
        }
      }
      derivatives = derivatives.map((moments, i) => mergeMoments(moments, momentsOf(block.read(differences[i].total))));
    }
    return { derivatives };
  },
});

/** A contract that remembers the past is run once for each bump, which takes assets × (assets + state rows) of memory. */
const MOST_REMEMBERED = 70_000;

export function greeksRefusal({ contract, model: { assets } }: Problem): string | undefined {
  const instead = 'sweep model.spot and take differences instead';
  if (contract.discontinuity)
    return `would be biased, because ${contract.discontinuity} and so its reward can jump; ${instead}`;
  if (contract.pathDependent && assets * (assets + contract.stateRows) > MOST_REMEMBERED) {
    return `would not fit in memory for an average or a window on ${assets} assets; use fewer, or ${instead}`;
  }
  return undefined;
}

/** Greeks on as many paths as take twice `priceWork`, the nanoseconds that the price took, within limits. */
export async function findGreeks(
  context: PricingContext,
  policy: Input | undefined,
  priceWork: number,
): Promise<Greeks> {
  const { problem, seed } = context;
  const { assets } = problem.model;
  const pathCost = (problem.timeline.steps + 1) * (8 * problem.stepCost + 4 * assets * (1.5 + 0.15 * assets));
  const count = policy ? Math.round(clamp(Math.max(2 * priceWork, SECOND) / pathCost, 2048, 1 << 22)) : 16;
  const requests = splitPaths({ seed, stage: 'greeks' }, count, pathCost).map((paths) => ({
    paths,
    exerciseToday: !policy,
  }));
  const results = await context.run(greeksShard, requests, policy && { policy });
  const all = tabulate(2 * assets + 1, (i) =>
    estimateOf(results.map(({ derivatives }) => derivatives[i]).reduce(mergeMoments)),
  );
  return {
    delta: all.slice(0, assets),
    vega: all.slice(assets, -1),
    rho: all[2 * assets],
    names: problem.spec.model.names,
  };
}
