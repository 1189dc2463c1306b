// How a reward changes when one asset's path is swapped for a shadow's. An asset's path depends on no other asset's spot,
// volatility, yield or parameters, so one shadow simulation moves them all at once.
import type { ContractPaths, OptionPaths } from '../../contracts/contract.js';
import { formulaOfUnderlying } from '../../contracts/option/formula.js';
import { withGradient } from '../../formulas/adjoint.js';
import type { Row } from '../../formulas/block.js';
import { parse, type Expression } from '../../formulas/parse.js';
import { Program } from '../../formulas/program.js';
import type { Names } from '../../formulas/scope.js';
import { kernels } from '../../kernels/paths.js';
import { optionOf } from '../../problem/problem.js';
import type { Simulation } from '../../problem/simulation.js';

/** Shadows with one input of every asset moved up and down, and a row for each asset that gathers what that changes. */
export interface ShadowPair {
  readonly up: Simulation;
  readonly down: Simulation;
  readonly totals: readonly Row[];
}

/** Called at every step. Where it `pays`, it adds the change in the reward of the paths that are `paid`. */
export type ChangeAdder = (step: number, pays: boolean) => void;

/** The underlying as a formula in the prices of the moment. */
function formulaOf({ contract: { dependence }, problem }: Simulation): { formula: Expression; names: Names } {
  if (dependence.kind === 'formula')
    return { formula: dependence.payoff, names: { t: (step) => problem.timeline.times[step] } };
  const builtIn = formulaOfUnderlying(dependence, problem.model.market.spots);
  if (!builtIn) throw new TypeError(`an underlying of the kind ${dependence.kind} depends on past prices`);
  return { formula: parse(builtIn.source), names: builtIn.names };
}

/** By the payoff's adjoint, whose work grows only as the assets do. The reward must depend on no earlier price. */
export function byAdjoint(base: Simulation, pairs: readonly ShadowPair[], paid: Row): ChangeAdder {
  const { block, model, option, problem } = base;
  const { formula, names } = formulaOf(base);
  const program = new Program(block);
  const sign = optionOf(problem).type === 'put' ? -1 : 1;
  const weight = program
    .with({ paid, sign, moneyness: option.moneyness, discount: model.discount })
    .value('paid * (moneyness > 0) * (sign * discount)');
  const { gradient } = withGradient(program, { expression: formula }, model.prices, names);
  const slopes = program.with({ weight, gradient }).list('if(weight, weight * gradient, 0)');
  for (const { up, down, totals } of pairs) {
    program
      .with({ totals, slopes, up: up.model.prices, down: down.model.prices })
      .setAll(totals, 'totals + slopes * (up - down)');
  }
  return (step, pays) => pays && program.run(step);
}

const observedRows = ({ model }: Simulation): Row[] => [...model.prices, ...(model.meanPrices ?? [])];

/** By running the contract again for each asset, whose work grows with the square of the assets. */
export function byRepeating(base: Simulation, pairs: readonly ShadowPair[], paid: Row): ChangeAdder {
  const { block, model, problem } = base;
  const { assets, market } = problem.model;
  // The base's prices, and then its mean prices if it has them, where one asset's rows are swapped for a shadow's.
  const unmoved = observedRows(base);
  const mixed = block.scratches(unmoved.length);
  const [prices, meanPrices] = [mixed.slice(0, assets), model.meanPrices && mixed.slice(assets)];
  const setup = { block, timeline: problem.timeline, market, prices, meanPrices, discount: model.discount };
  let shared: ContractPaths | undefined;

  const variants = pairs.flatMap(({ up, down, totals }) => {
    const sides = [up, down].map(observedRows);
    return totals.flatMap((total, asset) =>
      sides.map((moved, side) => {
        const own = problem.contract.pathDependent
          ? problem.contract.attach(setup)
          : (shared ??= problem.contract.attach(setup));
        const add = new Program(block);
        const { reward } = own.option as OptionPaths;
        add.with({ total, paid, reward }).set(total, side === 0 ? 'total + paid * reward' : 'total - paid * reward');
        return { asset, moved, update: own.update, add };
      }),
    );
  });
  function useRows(from: readonly Row[], asset: number): void {
    for (let i = asset; i < from.length; i += assets) kernels.copyRow(from[i].address, mixed[i].address, block.count);
  }
  return (step, pays) => {
    unmoved.forEach((row, i) => kernels.copyRow(row.address, mixed[i].address, block.count));
    for (const { asset, moved, update, add } of variants) {
      useRows(moved, asset);
      update.run(step);
      useRows(unmoved, asset);
      if (pays) add.run(step);
    }
  };
}
