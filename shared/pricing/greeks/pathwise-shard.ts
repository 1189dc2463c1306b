// Differences by every asset at once, with each path exercised on the date that the unmoved market chose. At the best
// rule, moving that date changes the value only at second order, so long as the reward does not jump.
import type { ContractPaths, OptionPaths } from '../../contracts/contract.js';
import type { Row } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import { kernels } from '../../kernels/paths.js';
import { policyRuleOf } from '../../methods/regression/policy/rule.js';
import { tabulate } from '../../numerics/elementary.js';
import { mergeMoments, momentsOf, NO_MOMENTS } from '../../numerics/moments.js';
import type { PathRange } from '../../paths/random.js';
import { Simulation } from '../../problem/simulation.js';
import { defineShard } from '../../shards/shard.js';
import { movedProblem, type Move } from './moves.js';

/** A contract's reward under one moved parameter. */
interface Variant {
  /** Brings `reward` up to date. It is called at every step. */
  update(step: number): void;
  readonly reward: Row;
}

const observedRows = ({ model }: Simulation): Row[] => [...model.prices, ...(model.meanPrices ?? [])];

/**
 * An asset's path depends on no other asset's spot, volatility, yield or parameters. So one shadow simulation moves them all at once,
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

  add(moves: readonly Move[]): Simulation {
    const shadow = new Simulation(movedProblem(this.base.problem, moves));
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
      problem.contract.attach({
        block,
        timeline,
        market: problem.model.market,
        prices,
        meanPrices,
        discount: model.discount,
      });
    const { update, option } = problem.contract.pathDependent ? attach() : (this.shared ??= attach());
    const [moved, unmoved] = [shadow, this.base].map(observedRows);
    const useRows = (from: readonly Row[]): void => {
      for (let i = asset; i < from.length; i += assets)
        kernels.copyRow(from[i].address, this.mixed[i].address, block.count);
    };
    return {
      reward: (option as OptionPaths).reward,
      update(step) {
        useRows(moved);
        update.run(step);
        useRows(unmoved);
      },
    };
  }

  /** Takes every simulation, the base too, to `step`. */
  advanceTo(step: number, batch: PathRange): void {
    const { block } = this.base;
    for (const simulation of [this.base, ...this.simulations]) {
      if (step === 0) simulation.start(batch);
      else simulation.advance(step - 1);
    }
    observedRows(this.base).forEach((row, i) => kernels.copyRow(row.address, this.mixed[i].address, block.count));
  }
}

export const pathwiseShard = defineShard('regression', 'greeks', {
  run({ paths, exerciseToday, markets }, context) {
    const { problem } = context;
    const { steps, canExercise } = problem.timeline;
    const rule = exerciseToday ? undefined : policyRuleOf(context);
    const base = rule?.observer.simulation ?? new Simulation(problem);
    const { block } = base;
    const shadows = new Shadows(base);
    const pairs = tabulate(markets.length / 2, (pair) => {
      const [up, down] = [markets[2 * pair].moves, markets[2 * pair + 1].moves];
      const sides = [shadows.add(up), shadows.add(down)];
      return up.map(({ by }, asset) => ({
        size: by - down[asset].by,
        sides: sides.map((side) => shadows.variant(side, asset)),
      }));
    }).flat();

    const last = exerciseToday ? 0 : steps;
    const held = block.state(1);
    const choice = new Program(block);
    const exercises = rule?.decisions[0].takes ?? 0;
    const paid = choice
      .with({ held, exercises, isLast: (step) => Number(step === last) })
      .keep('held * if(isLast, 1, exercises)');
    choice.with({ held, paid }).set(held, 'held - paid');
    const kept = block.scratch();
    const differences = pairs.map(({ size, sides: [up, down] }) => {
      const total = block.state(0);
      const add = new Program(block);
      add.with({ total, paid, size, up: kept, down: down.reward }).set(total, 'total + paid * (up - down) / size');
      return { up, down, total, add };
    });

    let derivatives = pairs.map(() => NO_MOMENTS);
    for (const batch of base.batches(paths)) {
      for (let step = 0; step <= last; step++) {
        shadows.advanceTo(step, batch);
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
